//! The parser and the attribute evaluator that `build.rs` generates from `postfix.ag`.

use sdtc_lexer::Token;

use super::infix::{Phrase, Phrases, Stack};
use super::words::Word;

include!(concat!(env!("OUT_DIR"), "/postfix.rs"));
