//! An LALR(1) parser generator with synthesized and inherited attributes.

#[doc(hidden)]
pub mod cfg;
