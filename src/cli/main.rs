//! The `sdtc` command.

fn main() {}
