//! `sdtc explain`.

use crate::failure::{Failure, Outcome};

/// Show how a program is translated
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    Err(Failure::usage("`sdtc explain` is not built yet"))
}
