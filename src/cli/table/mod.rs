//! `sdtc table`.

use crate::failure::{Failure, Outcome};

/// Compute new columns of a CSV file
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    Err(Failure::usage("`sdtc table` is not built yet"))
}
