//! Decoding and drawing, through the crate's interface.

mod decoding;
mod drawing;
