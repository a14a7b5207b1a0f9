//! Rewrites postfix code into code that does the same with less work.

use crate::code::Program;

/// Optimises every function of the program.
pub fn optimise(_program: &mut Program, _fast_math: bool) {}
