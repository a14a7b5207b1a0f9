//! Reads a grammar file in whichever notation it has.

use std::path::PathBuf;

use sdtc_parser_gen::cfg::Grammar;
use sdtc_text::Diagnostic;
use sdtc_workbench::notation::textbook::{self, Spacing};
use sdtc_workbench::notation::{MAX_GRAMMAR_BYTES, Reading, yacc};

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

/// The notation that one of the text's directives belongs to, if it is not the textbook's.
fn other_notation(text: &str) -> Option<&'static str> {
    text.split_whitespace().find_map(|word| match word {
        "%syn" | "%inh" | "%thread" => Some("ag"),
        "%%" => Some("yacc"),
        _ => None,
    })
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

    pub fn read(&self, source: &Source) -> Reading {
        let mut reading = match self.notation() {
            Notation::Textbook if self.compact => textbook::read(&source.text, Spacing::Compact),
            Notation::Textbook => textbook::read(&source.text, Spacing::Spaced),
            Notation::Yacc => yacc::read(&source.text),
            Notation::Ag => attributes::read(&source.text),
        };
        if reading.grammar.is_none()
            && self.notation() == Notation::Textbook
            && let Some(notation) = other_notation(&source.text)
        {
            let mut first = reading.diagnostics.into_iter().find(Diagnostic::is_error);
            first.iter_mut().for_each(|error| {
                error.help =
                    Some(format!("this does not look like textbook notation: pass `--notation {notation}`"));
            });
            reading.diagnostics = first.into_iter().collect();
        }
        reading
    }

    pub fn load(&self) -> Outcome<Loaded> {
        let source = self.source()?;
        let reading = self.read(&source);
        let Some(grammar) = reading.grammar else { return Err(source.reject(&reading.diagnostics)) };
        source.report(&reading.diagnostics);
        Ok(Loaded { source, grammar })
    }
}
