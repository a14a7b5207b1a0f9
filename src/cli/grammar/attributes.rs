//! `sdtc grammar translate` and `sdtc grammar generate`, and what the other grammar commands need
//! of an `.ag` file.

use std::io::Write;
use std::path::PathBuf;

use sdtc_parser_gen::ag::{self, AttributeGrammar};
use sdtc_parser_gen::cfg::{Grammar, Table};
use sdtc_parser_gen::schedule::Schedule;
use sdtc_text::{Diagnostic, Severity};
use sdtc_workbench::attributes::{Interpreter, Part, Report, View};
use sdtc_workbench::input::Scanner;
use sdtc_workbench::notation::Reading;
use sdtc_workbench::parse::{self, Tree};

use super::load::{GrammarArgs, Notation};
use crate::failure::{Failure, Outcome};
use crate::output::Output;
use crate::source::{Source, SourceArgs, is_dash};

/// Evaluate an attribute grammar on an input
#[derive(clap::Args)]
#[command(
    override_usage = "sdtc grammar translate [OPTIONS] <GRAMMAR> <FILE|-e <TEXT>>",
    after_help = "Example:\n  sdtc grammar translate examples/grammars/binary.ag -e 1101.01 --show tree"
)]
pub struct TranslateArgs {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    input: SourceArgs,
    /// What to show before the start symbol's attributes
    #[arg(long, value_enum, value_delimiter = ',')]
    show: Vec<Shown>,
    /// How to write the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Shown {
    /// The parse tree, with each node's attributes
    Tree,
    /// Each equation, in the order of evaluation
    Order,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Write a Rust parser for an attribute grammar
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdtc grammar generate examples/grammars/binary.ag -o binary.rs")]
pub struct GenerateArgs {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

/// What `check` says of the attributes.
#[derive(Default)]
pub struct Checked {
    /// Those that [`read`] does not give.
    pub diagnostics: Vec<Diagnostic>,
    pub lines: Vec<String>,
    /// Null if there is an error.
    pub json: serde_json::Value,
}

/// The context-free part of an attribute grammar.
pub fn read(text: &str) -> Reading {
    let (grammar, diagnostics) = ag::read_rules(text);
    Reading { grammar, diagnostics }
}

/// Checks and orders the equations of a grammar that [`read`] has taken.
pub fn check(text: &str) -> Checked {
    let (grammar, mut errors) = ag::read(text);
    errors.retain(Diagnostic::is_error);
    let report =
        grammar.ok_or(errors).and_then(|grammar| Ok(Report::new(&grammar, &Schedule::new(&grammar)?)));
    match report {
        Ok(report) => {
            Checked { diagnostics: Vec::new(), lines: report.lines(), json: serde_json::json!(report) }
        }
        Err(diagnostics) => Checked { diagnostics, ..Checked::default() },
    }
}

/// A grammar in any notation. Only an `.ag` file gives it attributes.
fn read_any(args: &GrammarArgs, source: &Source) -> (Option<AttributeGrammar>, Vec<Diagnostic>) {
    if args.notation() == Notation::Ag {
        return ag::read(&source.text);
    }
    let Reading { grammar, diagnostics } = args.read(source);
    (grammar.map(AttributeGrammar::plain), diagnostics)
}

pub fn translate(args: TranslateArgs) -> Outcome {
    let source = args.grammar.source()?;
    let (grammar, diagnostics) = read_any(&args.grammar, &source);
    let grammar = grammar.ok_or_else(|| source.reject(&diagnostics))?;
    source.report(&diagnostics);
    let interpreter = Interpreter::new(&grammar).map_err(|errors| source.reject(&errors))?;

    let input = args.input.read()?;
    if is_dash(&args.grammar.grammar) && input.path.as_deref().is_some_and(is_dash) {
        return Err(Failure::usage("the grammar and the input cannot both come from standard input"));
    }
    let tree = parse_input(grammar.grammar(), &source, &input)?;
    let evaluation = interpreter.evaluate(&tree, &input.text);
    let part = |shown: &Shown| match shown {
        Shown::Tree => Part::Tree,
        Shown::Order => Part::Order,
    };
    let parts: Vec<_> = args.show.iter().map(part).collect();
    let view = View::new(&evaluation, &parts, args.format == Format::Json)
        .map_err(|error| input.reject(&[error]))?;
    if view.is_empty() {
        let warning = Diagnostic::warning(
            "no-attributes",
            "the input is accepted, but the start symbol has no attributes to show",
        );
        source
            .report(&[warning
                .help("declare them with `%syn` in an `.ag` file; `sdtc grammar parse` shows the parse")]);
    }
    // What was computed before an error is shown too, as that helps to find its cause.
    if evaluation.error.is_none() || !parts.is_empty() {
        let mut out = Output::stdout();
        view.write(&mut out)?;
        out.finish()?;
    }
    evaluation.error.clone().map_or(Ok(()), |error| Err(input.reject(&[error])))
}

/// Warns of conflicts and settles them as yacc does.
fn parse_input(grammar: &Grammar, source: &Source, input: &Source) -> Outcome<Tree> {
    let table = Table::lalr(grammar).map_err(|error| source.reject(&[error]))?;
    let mut warnings = table.diagnostics(grammar);
    warnings.iter_mut().for_each(|conflict| conflict.severity = Severity::Warning);
    source.report(&warnings);
    let scanner = Scanner::new(grammar).map_err(|errors| source.reject(&errors))?;
    let tokens = scanner.scan_to_unknown(&input.text).map_err(|error| input.reject(&[error]))?;
    let outcome = parse::lr(grammar, &table, &tokens).outcome;
    outcome.map_err(|rejection| {
        input.reject(&[super::parse::rejection(&scanner, grammar, &tokens, input, &rejection)])
    })
}

pub fn generate(args: GenerateArgs) -> Outcome {
    let source = args.grammar.source()?;
    let (grammar, diagnostics) = read_any(&args.grammar, &source);
    let generated = sdtc_parser_gen::generate_from(&source.name, &source.text, grammar, diagnostics)
        .map_err(|errors| source.reject(errors.list()))?;
    generated.warnings.iter().for_each(|warnings| source.report(warnings.list()));
    let mut out = Output::to(args.output.as_deref(), &source.path)?;
    out.write_all(generated.code.as_bytes())?;
    out.finish()
}
