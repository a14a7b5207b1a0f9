//! The parser and the attribute evaluator that `build.rs` generates from `language.ag`.

use sdtc_lexer::Token;
use sdtc_text::Span;

use crate::check::scope::{DeclarationId, Scope};
use crate::check::{Annotation, Call, Callee, Checker, Given, Jump, Meaning, NameKind, Passed, Start, Ty};
use crate::code::{Arith, Comparison, FunctionId, Logic, Op, Value};
use crate::emit::{Code, Dropped};

include!(concat!(env!("OUT_DIR"), "/language.rs"));
