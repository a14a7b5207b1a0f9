//! `sdtc grammar`.

use crate::failure::{Failure, Outcome};

/// Analyse a grammar, parse with it, or generate a parser
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    Err(Failure::usage("`sdtc grammar` is not built yet"))
}
