//! `sdtc explain`: how our own compiler translated a program. Each format has a module.

mod dot;
mod html;
mod json;
mod text;
mod view;

use std::path::PathBuf;

use clap::ValueEnum;
use sdtc_translate::{Notation, Translation, explain};

use self::view::View;
use crate::failure::{Exit, Failure, Outcome};
use crate::output::Output;
use crate::settings::Settings;
use crate::source::SourceArgs;

/// Show how a program is translated: its tokens, parse, attributes and scopes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdtc explain -e '1 + x' --set x=2.5 --show attributes\n  \
                        sdtc explain examples/savings.expr --format html -o savings.html")]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    settings: Settings,
    /// The parts to show [default: all; for dot, the attributes]
    #[arg(long, value_enum, value_name = "PART,...", value_delimiter = ',')]
    show: Vec<Part>,
    /// How to write them [default: by the ending of OUT, else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// What the lexer makes of the text
    Tokens,
    /// Each shift and reduction, with the stack and the input
    Trace,
    /// The parse tree
    Tree,
    /// The tree with each node's inherited and synthesized values
    Attributes,
    /// The symbol tables, with each use under its declaration
    Scopes,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    /// For Graphviz: a graph for each part
    Dot,
    /// One page with all parts, which opens at the first that is named
    Html,
}

impl Args {
    fn format(&self) -> Format {
        let by_ending = || Format::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        self.format.or_else(by_ending).unwrap_or(Format::Text)
    }

    /// Each once, in the order of the compiler's work.
    fn parts(&self) -> Vec<Part> {
        let by_default = |part| self.format() != Format::Dot || part == Part::Attributes;
        let shown = |part: &Part| self.show.contains(part) || self.show.is_empty() && by_default(*part);
        Part::value_variants().iter().copied().filter(shown).collect()
    }
}

pub fn run(args: Args) -> Outcome {
    let source = args.source.read()?;
    let explanation =
        explain::explain(&source.text, &args.settings.inputs()).map_err(|error| source.reject(&[error]))?;
    let Translation { program, mut diagnostics, free_names } =
        args.settings.translate(&source.text, Notation::Infix);
    if program.is_some() {
        diagnostics.extend(args.settings.unused(&free_names));
    }
    let view = View::new(&explanation, &source.text);
    let mut out = Output::to(args.output.as_deref(), &source.path)?;
    match args.format() {
        Format::Text => text::write(&mut out, &view, &args.parts())?,
        Format::Json => out.write_json(&json::object(&view, &args.parts()))?,
        Format::Dot => dot::write(&mut out, &view, &args.parts())?,
        Format::Html => html::write(&mut out, &view, &source, &diagnostics, args.show.first().copied())?,
    }
    out.finish()?;
    source.report(&diagnostics);
    program.map(drop).ok_or(Failure::reported(Exit::Invalid))
}
