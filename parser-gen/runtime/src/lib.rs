//! All that a parser made by `sdtc-parser-gen` links. It knows no particular grammar.

mod span;

pub use span::Span;
