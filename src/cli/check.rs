//! `sdtc check`: a program's diagnostics, without running it.

use sdtc_text::{Diagnostic, Label, LineIndex, Position};
use sdtc_translate::{Notation, Translation};
use serde_json::json;

use crate::failure::{Exit, Failure, Outcome};
use crate::output::Output;
use crate::settings::Settings;
use crate::source::SourceArgs;

/// Report a program's errors and warnings without running it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdtc check -e 'input rate: float; 12 * rate' --format json")]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    settings: Settings,
    /// How to report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Drawn on standard error
    Text,
    /// One object on standard output, which also lists the program's inputs
    Json,
}

pub fn run(args: Args) -> Outcome {
    let source = args.source.read()?;
    let Translation { program, mut diagnostics, free_names } =
        args.settings.translate(&source.text, Notation::Infix);
    if program.is_some() {
        diagnostics.extend(args.settings.unused(&free_names));
    }
    match args.format {
        Format::Text => source.report(&diagnostics),
        Format::Json => {
            let index = LineIndex::new(&source.text);
            let diagnostics: Vec<_> =
                diagnostics.iter().map(|diagnostic| to_json(diagnostic, &index)).collect();
            let mut out = Output::stdout();
            out.write_json(
                &json!({ "file": source.name, "inputs": free_names, "diagnostics": diagnostics }),
            )?;
            out.finish()?;
        }
    }
    program.map(drop).ok_or(Failure::reported(Exit::Invalid))
}

fn to_json(diagnostic: &Diagnostic, index: &LineIndex) -> serde_json::Value {
    let label = |label: &Label| {
        let place = index.place(label.span);
        let (Position { line, column }, end) = (index.position(place.start), index.position(place.end));
        json!({ "line": line, "column": column, "end_line": end.line, "end_column": end.column, "text": label.text })
    };
    let start = diagnostic.span().map(|span| index.position(index.place(span).start));
    json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code,
        "message": diagnostic.message,
        "line": start.map(|start| start.line),
        "column": start.map(|start| start.column),
        "labels": diagnostic.labels.iter().map(label).collect::<Vec<_>>(),
        "notes": diagnostic.notes,
        "help": diagnostic.help,
    })
}
