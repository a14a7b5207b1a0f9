//! `sdtc build`.

use crate::failure::{Failure, Outcome};

/// Compile a program to an executable or an object file
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    Err(Failure::usage("`sdtc build` is not built yet"))
}
