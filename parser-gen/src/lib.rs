//! An LALR(1) parser generator with synthesized and inherited attributes.
//!
//! It reads an attribute grammar (an `.ag` file) and writes Rust that links only
//! `sdtc-parser-runtime`. Call [`build`] from a build script:
//!
//! ```no_run
//! sdtc_parser_gen::build("src/sums.ag");
//! ```
//!
//! and include the parser where the types that the grammar names are in scope:
//!
//! ```text
//! include!(concat!(env!("OUT_DIR"), "/sums.rs"));
//! ```
//!
//! That gives the function `parse`, its result `Parsed`, and `parse_observed` and `GRAMMAR` for
//! watching it work.

#[doc(hidden)]
pub mod ag;
#[doc(hidden)]
pub mod cfg;
mod generate;
#[doc(hidden)]
pub mod rust;
#[doc(hidden)]
pub mod schedule;

#[doc(hidden)]
pub use generate::generate_from;
pub use generate::{Diagnostics, Generated, build, generate};
