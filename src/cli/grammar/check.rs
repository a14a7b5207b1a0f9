//! `sdtc grammar check`.

use std::io;

use sdtc_parser_gen::cfg::Sets;
use sdtc_text::{Diagnostic, LineIndex, MAX_DIAGNOSTICS, Severity};
use sdtc_workbench::explain::{DEFAULT_SEARCH_STEPS, MAX_EXPLAINED, explain};
use sdtc_workbench::ll1;
use sdtc_workbench::lr::Analysis;
use sdtc_workbench::render::{Document, Json};
use sdtc_workbench::report::{LlCheck, LrCheck, Report, Resolutions, conflicts};

use super::attributes::{self, Checked};
use super::load::{GrammarArgs, Loaded, Notation};
use super::method::{Method, MethodArgs, Tables, chosen_states};
use super::print::{Format, FormatArgs};
use crate::failure::{Exit, Failure, Outcome};

/// Count a grammar's states, and explain each of its conflicts
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdtc grammar check examples/grammars/dangling-else.txt")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    method: MethodArgs,
    /// Explain also the conflicts that %expect covers
    #[arg(long)]
    explain: bool,
    /// List every conflict that precedence settles, however many there are
    #[arg(long)]
    resolutions: bool,
    /// Explain only the conflicts in these states, each on its own
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    state: Vec<usize>,
    /// How long to search for ambiguous sentences, over all conflicts
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEARCH_STEPS)]
    search_steps: usize,
    #[command(flatten)]
    format: FormatArgs,
}

pub fn run(args: &Args) -> Outcome {
    args.format.refuse_dot()?;
    if args.method.method == Method::Ll1 && !args.state.is_empty() {
        return Err(Failure::usage("an LL(1) parser has no states"));
    }
    let loaded = args.grammar.load()?;
    match &args.method.tables(&loaded)? {
        Tables::Ll(sets, table) => check_ll(args, &loaded, sets, table),
        Tables::Lr(analysis) => check_lr(args, &loaded, analysis),
    }
}

fn check_ll(args: &Args, loaded: &Loaded, sets: &Sets, table: &ll1::Table) -> Outcome {
    let diagnostics = conflicts::ll_diagnostics(&loaded.grammar, sets, table.clashes());
    finish(args, loaded, diagnostics, &LlCheck::new(&loaded.grammar, sets, table), table.clashes().is_empty())
}

fn check_lr(args: &Args, loaded: &Loaded, analysis: &Analysis) -> Outcome {
    let Analysis { grammar, table, .. } = analysis;
    let states = chosen_states(table, &args.state)?;
    let chosen = |state| states.binary_search(state).is_ok();
    let conflicts: Vec<_> = table.conflicts().iter().filter(|conflict| chosen(&conflict.state)).collect();
    let resolutions: Vec<_> =
        table.resolutions().iter().filter(|resolution| chosen(&resolution.state)).collect();

    let expected = table.conflict_counts().are_expected(grammar);
    let shown = !expected || args.explain || !args.state.is_empty();
    let search_steps = if shown || args.format.format == Format::Json { args.search_steps } else { 0 };
    let explanations = explain(analysis, conflicts.iter().copied(), search_steps);
    let mut diagnostics = Vec::new();
    if shown {
        diagnostics = conflicts::lr_diagnostics(analysis, &explanations, args.state.is_empty());
        diagnostics
            .iter_mut()
            .filter(|_| expected)
            .for_each(|diagnostic| diagnostic.severity = Severity::Warning);
        if diagnostics.len() == MAX_DIAGNOSTICS || conflicts.len() > MAX_EXPLAINED {
            let message =
                format!("one run explains at most {MAX_EXPLAINED} conflicts, in {MAX_DIAGNOSTICS} messages");
            diagnostics
                .push(Diagnostic::warning("too-many-conflicts", message).help("`--state N` explains others"));
        }
    }
    diagnostics.extend(table.warnings(grammar));
    let report = LrCheck {
        analysis,
        conflicts: &conflicts,
        explanations: &explanations,
        resolutions: &resolutions,
        show_resolutions: if args.resolutions { Resolutions::Always } else { Resolutions::IfFew },
        source: &LineIndex::new(&loaded.source.text),
    };
    finish(args, loaded, diagnostics, &report, expected)
}

/// The result is printed even if the grammar fails the check.
fn finish(
    args: &Args,
    loaded: &Loaded,
    diagnostics: Vec<Diagnostic>,
    report: &impl Report,
    passed: bool,
) -> Outcome {
    let mut attributes =
        (args.grammar.notation() == Notation::Ag).then(|| attributes::check(&loaded.source.text));
    let faults =
        attributes.as_mut().map(|checked| std::mem::take(&mut checked.diagnostics)).unwrap_or_default();
    let passed = passed && !faults.iter().any(Diagnostic::is_error);
    loaded.source.report(&[diagnostics, faults].concat());
    match attributes {
        Some(attributes) => args.format.print(&WithAttributes { report, attributes })?,
        None => args.format.print(report)?,
    }
    if passed { Ok(()) } else { Err(Failure::reported(Exit::Invalid)) }
}

/// The check of an attribute grammar's rules, and then that of its equations.
struct WithAttributes<'a, R> {
    report: &'a R,
    attributes: Checked,
}

impl<R: Report> Report for WithAttributes<'_, R> {
    fn write(&self, document: &mut Document) -> io::Result<()> {
        self.report.write(document)?;
        document.drawing(&self.attributes.lines)
    }

    fn json(&self) -> Json<'_> {
        self.report.json().with("attributes", self.attributes.json.clone())
    }
}
