//! `sdtc grammar translate` and `sdtc grammar generate`, and what the other grammar commands need
//! of an `.ag` file.

use std::io::Write;
use std::path::{Path, PathBuf};

use sdtc_parser_gen::ag;
use sdtc_parser_gen::cfg::{Grammar, Table};
use sdtc_parser_gen::schedule::Schedule;
use sdtc_text::{Diagnostic, Severity};
use sdtc_workbench::attributes::{Interpreter, Part, Report, View};
use sdtc_workbench::input::Scanner;
use sdtc_workbench::notation::Reading;
use sdtc_workbench::parse::{self, Tree};

use crate::failure::{Failure, Outcome};
use crate::output::Output;
use crate::source::{SizeLimit, Source, SourceArgs, is_dash};

/// Evaluate an attribute grammar on an input
#[derive(clap::Args)]
#[command(
    override_usage = "sdtc grammar translate [OPTIONS] <GRAMMAR> <FILE|-e <TEXT>>",
    after_help = "Example:\n  sdtc grammar translate examples/grammars/binary.ag -e 1101.01 --show tree"
)]
pub struct TranslateArgs {
    /// The attribute grammar, or - for standard input
    #[arg(value_name = "GRAMMAR")]
    grammar: PathBuf,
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
    /// The attribute grammar, or - for standard input
    #[arg(value_name = "GRAMMAR")]
    grammar: PathBuf,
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

fn grammar_source(path: &Path) -> Outcome<Source> {
    Source::read(path, SizeLimit { name: "grammar size", bytes: ag::MAX_FILE_BYTES })
}

/// Draws the errors of a grammar, with a hint if it may be in another notation.
fn reject(source: &Source, diagnostics: &[Diagnostic]) -> Failure {
    let mut diagnostics = diagnostics.to_vec();
    let is_named_otherwise =
        |path: &PathBuf| !is_dash(path) && path.extension().is_none_or(|ending| ending != "ag");
    if source.path.as_ref().is_some_and(is_named_otherwise) && read(&source.text).grammar.is_none() {
        diagnostics.truncate(1);
        diagnostics[0]
            .notes
            .push("this command reads only the notation of attribute grammars (`.ag`)".into());
    }
    source.reject(&diagnostics)
}

pub fn translate(args: TranslateArgs) -> Outcome {
    let source = grammar_source(&args.grammar)?;
    let (grammar, diagnostics) = ag::read(&source.text);
    let grammar = grammar.ok_or_else(|| reject(&source, &diagnostics))?;
    source.report(&diagnostics);
    let interpreter = Interpreter::new(&grammar).map_err(|errors| source.reject(&errors))?;

    let input = args.input.read()?;
    if is_dash(&args.grammar) && input.path.as_deref().is_some_and(is_dash) {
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
    let tokens = scanner.scan(&input.text).map_err(|error| input.reject(&[error]))?;
    let outcome = parse::lr(grammar, &table, &tokens).outcome;
    outcome.map_err(|rejection| input.reject(&[rejection.diagnostic(grammar, &tokens, &input.text)]))
}

pub fn generate(args: GenerateArgs) -> Outcome {
    let source = grammar_source(&args.grammar)?;
    let generated = sdtc_parser_gen::generate(&source.name, &source.text)
        .map_err(|errors| reject(&source, errors.list()))?;
    generated.warnings.iter().for_each(|warnings| source.report(warnings.list()));
    let mut out = Output::to(args.output.as_deref(), &source.path)?;
    out.write_all(generated.code.as_bytes())?;
    out.finish()
}
