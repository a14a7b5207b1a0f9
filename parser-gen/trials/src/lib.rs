//! Generated parsers, for the tests in tests/generated/. That they build without a warning is a
//! test in itself.

pub mod builtins;
pub mod random;

use sdtc_parser_runtime::{Computed, Observer, Reduction, Shift, SyntaxErrors};

/// Declares a module with a generated parser and the given items.
macro_rules! parser {
    ($module:ident, $file:literal $(, $item:item)*) => {
        pub mod $module {
            $($item)*
            include!(concat!(env!("OUT_DIR"), "/", $file, ".rs"));
        }
    };
}

parser!(binary, "binary", use crate::builtins::Context;);
parser!(declarations, "declarations", use crate::builtins::Context;);
parser!(scoped, "let", use crate::builtins::{Context, Names};);
parser!(postfix, "postfix", use crate::builtins::Context;);
parser!(three_address, "three_address", use crate::builtins::Context;);
parser!(lists, "lists", use crate::builtins::Context;);
parser!(blocks, "blocks");
parser!(spans, "spans", use sdtc_parser_runtime::Span;, use crate::{Letter, prepend};);
parser!(spans_inherited, "spans_inherited", use sdtc_parser_runtime::Span;, use crate::{Letter, prepend};);

/// The tokens of the two grammars of spans.
#[derive(Clone)]
pub enum Letter {
    A,
    B,
    Word(String),
    Name(String),
    Unbound,
}

fn prepend(a: String, b: String, c: String, rest: Vec<String>) -> Vec<String> {
    [vec![a, b, c], rest].concat()
}

/// A parser among names that its own could collide with.
pub mod awkward {
    pub struct Option;
    pub struct Result;
    pub struct Vec;
    pub struct Some;
    pub struct Ok;

    #[derive(Clone, Debug, PartialEq)]
    pub struct Frame {
        pub r#type: String,
        pub pair: (u8, String),
    }

    #[derive(Default)]
    pub struct Log<'s>(pub std::vec::Vec<&'s str>);

    impl<'s> Log<'s> {
        fn r#match(&mut self, entry: &'s str) -> Frame {
            self.0.push(entry);
            Frame { r#type: entry.to_owned(), pair: (self.0.len() as u8, "second".to_owned()) }
        }

        fn both(&mut self, a: Frame, b: Frame) -> u8 {
            10 * a.pair.0 + b.pair.0
        }
    }

    include!(concat!(env!("OUT_DIR"), "/awkward.rs"));
}

/// All that an observer is told.
#[derive(Default)]
pub struct Trace {
    /// The state that each shift and reduction entered.
    pub states: Vec<usize>,
    pub shifts: Vec<Shift>,
    pub reductions: Vec<Reduction>,
    pub values: Vec<Observed>,
}

#[derive(Debug, PartialEq)]
pub struct Observed {
    pub node: usize,
    pub owner: usize,
    pub equation: String,
    pub value: String,
}

impl<C> Observer<C> for Trace {
    fn shift(&mut self, shift: Shift) {
        self.states.push(shift.state);
        self.shifts.push(shift);
    }

    fn reduce(&mut self, reduction: Reduction) {
        self.states.push(reduction.state);
        self.reductions.push(reduction);
    }

    fn compute(&mut self, computed: Computed<'_>, _: &C) {
        let Computed { node, owner, equation, value, any, .. } = computed;
        // The interpreter writes a whole float without its fraction.
        let value = any
            .and_then(|any| any.downcast_ref::<f64>())
            .map_or_else(|| format!("{value:?}"), f64::to_string);
        self.values.push(Observed { node, owner, equation: equation.text.to_owned(), value });
    }
}

/// A grammar that can be interpreted, with its generated parser.
pub struct Subject {
    pub grammar: &'static str,
    /// Each gives the result as `Debug` shows it.
    pub parse: fn(&str) -> Result<String, SyntaxErrors>,
    pub observe: fn(&str, &mut Trace) -> Result<String, SyntaxErrors>,
}

macro_rules! subject {
    ($grammar:expr, $module:ident) => {
        Subject {
            grammar: $grammar,
            parse: |input| $module::parse(input, &mut builtins::Context).map(|parsed| format!("{parsed:?}")),
            observe: |input, trace| {
                $module::parse_observed(input, &mut builtins::Context, trace)
                    .map(|parsed| format!("{parsed:?}"))
            },
        }
    };
}

pub static WRITTEN: &[Subject] = &[
    subject!(include_str!("../../../examples/grammars/binary.ag"), binary),
    subject!(include_str!("../../../examples/grammars/declarations.ag"), declarations),
    subject!(include_str!("../../../examples/grammars/let.ag"), scoped),
    subject!(include_str!("../../../examples/grammars/postfix.ag"), postfix),
    subject!(include_str!("../../../examples/grammars/three_address.ag"), three_address),
    subject!(include_str!("../grammars/lists.ag"), lists),
];

include!(concat!(env!("OUT_DIR"), "/random.rs"));
