//! `sdtc grammar translate` and `sdtc grammar generate`.

use sdtc_text::Diagnostic;
use sdtc_workbench::notation::Reading;

use crate::failure::{Failure, Outcome};

/// Evaluate an attribute grammar on an input
#[derive(clap::Args)]
pub struct TranslateArgs {}

/// Write a Rust parser for an attribute grammar
#[derive(clap::Args)]
pub struct GenerateArgs {}

/// The context-free part of an attribute grammar.
pub fn read(_text: &str) -> Reading {
    Reading { grammar: None, diagnostics: vec![Diagnostic::error("command", "`.ag` files are not read yet")] }
}

pub fn translate(_args: TranslateArgs) -> Outcome {
    Err(Failure::usage("`sdtc grammar translate` is not built yet"))
}

pub fn generate(_args: GenerateArgs) -> Outcome {
    Err(Failure::usage("`sdtc grammar generate` is not built yet"))
}
