//! `sdtc grammar report`.

use crate::failure::{Failure, Outcome};

/// Write everything about a grammar as one HTML page
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    Err(Failure::usage("`sdtc grammar report` is not built yet"))
}
