//! Compiles formulas and small numeric programs to native code.
//!
//! ```
//! // Once, with no code generation.
//! assert_eq!(sdtc::eval("1 + x", &[("x", 2.0)])?, 3.0);
//!
//! // Many times, at native speed.
//! let length = sdtc::Formula::compile("sqrt(x^2 + y^2)", &["x", "y"])?;
//! assert_eq!(length.eval(&[3.0, 4.0])?, 5.0);
//! # Ok::<(), sdtc::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | get one value from a text | [`eval`] |
//! | run a text many times, or over columns | [`Formula`] |
//! | set limits, types, constants or host functions | [`Builder`] |
//! | learn which inputs a text needs | [`free_names`] |
//! | call a program's functions | [`Instance`] |
//! | show a user what is wrong | [`Error`], [`Diagnostic`] |
//!
//! No text makes this library panic or raise a signal. A text that you do not trust may still loop
//! for ever or fill memory, unless you set [`Builder::max_steps`] and [`Builder::max_memory`].
//!
//! The default feature `cli` is for the `sdtc` command; a library user turns it off.

#![warn(missing_docs)]

mod builder;
mod columns;
mod diagnostic;
mod error;
mod formula;
mod instance;
mod once;
mod printer;
mod value;

pub use builder::{Builder, free_names};
pub use columns::ColumnPath;
pub use diagnostic::{Diagnostic, Label};
pub use error::{Error, ErrorKind};
pub use formula::Formula;
pub use instance::{Argument, Instance};
pub use once::eval;
pub use value::{Type, Value};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/tables.md")]
struct Manual;
