//! Whether a dropped formula gives all its memory back.

use std::error::Error;
use std::fs;
use std::hint::black_box;

use crate::engines::{NAMES, VALUES};

const CHECKPOINTS: [usize; 4] = [1000, 10_000, 50_000, 100_000];

pub fn compile_and_drop(formulas: &[String]) -> Result<(), Box<dyn Error>> {
    println!("compiling, running and dropping one formula after another");
    let rounds = 1..=CHECKPOINTS[CHECKPOINTS.len() - 1];
    for (round, formula) in rounds.zip(formulas.iter().cycle()) {
        black_box(sdtc::Formula::compile(formula, &NAMES)?.eval(&VALUES)?);
        if CHECKPOINTS.contains(&round) {
            println!("  after {round:>6}: resident {}, mapped {}", status("VmRSS:"), status("VmSize:"));
        }
    }
    Ok(())
}

/// One of Linux's figures for this process.
fn status(key: &str) -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix(key)).unwrap_or("unknown").trim().to_owned()
}
