//! All that a parser made by `sdtc-parser-gen` links. It knows no particular grammar.
//!
//! A generated `parse` function takes [`Spanned`] tokens and gives the start symbol's attributes or
//! [`SyntaxErrors`]. Its twin `parse_observed` also tells an [`Observer`] of each step, in terms of
//! the static [`Grammar`].

mod driver;
mod error;
mod grammar;
mod number;
mod observer;
mod recovery;
mod span;
mod tables;
mod tree;

pub use driver::Spanned;
pub use error::{Edit, Lexeme, MAX_SYNTAX_ERRORS, SyntaxError, SyntaxErrors};
pub use grammar::{Equation, Grammar, Kind, Read, Rule, Symbol, Terminal};
pub use observer::{Computed, Observer, Reduction, Shift};
pub use span::Span;

/// What only the generator and its code use. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::driver::{Evaluator, Handle, Unobserved, parse, text};
    pub use crate::number::{Same, Whole, whole};
    pub use crate::tables::{Cell, Column, Row, Tables};
    pub use crate::tree::{Node, Tree};
}
