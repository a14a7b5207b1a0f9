//! Reads a grammar file in whichever notation it has.

use std::path::PathBuf;

use sdtc_parser_gen::cfg::Grammar;
use sdtc_text::Diagnostic;
use sdtc_workbench::notation::textbook::{self, Spacing};
use sdtc_workbench::notation::{MAX_GRAMMAR_BYTES, yacc};

use super::attributes;
use crate::failure::{Failure, Outcome};
use crate::source::{SizeLimit, Source};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Notation {
    /// E -> E + T | T
    Textbook,
    /// Bison's, with its code skipped
    Yacc,
    /// An attribute grammar
    Ag,
}

#[derive(clap::Args)]
pub struct GrammarArgs {
    /// The grammar's file, or - for standard input
    #[arg(value_name = "GRAMMAR")]
    pub grammar: PathBuf,
    /// How the file is written [default: yacc for .y and .yy, ag for .ag, else textbook]
    #[arg(long, value_enum)]
    notation: Option<Notation>,
    /// Read each character as a symbol, as in S -> aSb (textbook notation)
    #[arg(long)]
    compact: bool,
}

/// A grammar without errors, whose warnings have been shown.
pub struct Loaded {
    pub source: Source,
    pub grammar: Grammar,
}

impl Loaded {
    /// Shows the refusal of an analysis that grew too large.
    pub fn within_limits<T>(&self, result: Result<T, Diagnostic>) -> Outcome<T> {
        result.map_err(|error| self.source.reject(&[error]))
    }
}

impl GrammarArgs {
    pub fn notation(&self) -> Notation {
        let ending = self.grammar.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        self.notation.unwrap_or(match &ending[..] {
            "y" | "yy" | "ypp" | "yxx" | "y++" => Notation::Yacc,
            "ag" => Notation::Ag,
            _ => Notation::Textbook,
        })
    }

    pub fn source(&self) -> Outcome<Source> {
        if self.compact && self.notation() != Notation::Textbook {
            return Err(Failure::usage("`--compact` is only for the textbook notation"));
        }
        Source::read(&self.grammar, SizeLimit { name: "grammar size", bytes: MAX_GRAMMAR_BYTES })
    }

    pub fn load(&self) -> Outcome<Loaded> {
        let source = self.source()?;
        let reading = match self.notation() {
            Notation::Textbook if self.compact => textbook::read(&source.text, Spacing::Compact),
            Notation::Textbook => textbook::read(&source.text, Spacing::Spaced),
            Notation::Yacc => yacc::read(&source.text),
            Notation::Ag => attributes::read(&source.text),
        };
        let Some(grammar) = reading.grammar else { return Err(source.reject(&reading.diagnostics)) };
        source.report(&reading.diagnostics);
        Ok(Loaded { source, grammar })
    }
}
