//! An LR parser whose stack is a value: stacks share their lower parts, so trying a token changes
//! nothing and costs no copy.
//!
//! One token can make the parser reduce the whole stack, which may be a million deep, and recovery
//! tries many tokens many times. So a long run of reductions is remembered, and taken in one step
//! the next time.

use std::collections::HashMap;

use crate::tables::{Column, Row, Tables};

/// How many levels of the stack lie between two places from which a run is remembered.
const STRIDE: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stack {
    top: Row,
    /// The index of the link with the state below.
    below: u32,
}

#[derive(Clone, Copy)]
struct Link {
    stack: Stack,
    depth: u32,
    fingerprint: u32,
}

pub(super) struct Stacks<'a> {
    tables: Tables<'a>,
    links: Vec<Link>,
    /// The links from here on belong to a search, and will be dropped.
    lasting: usize,
    /// How far down a token's reductions are known to go from a stack.
    runs: HashMap<(Stack, Column), Stack>,
    /// How many actions have been looked up.
    pub work: usize,
}

impl<'a> Stacks<'a> {
    pub const START: Stack = Stack { top: 0, below: 0 };

    pub fn new(tables: Tables<'a>) -> Self {
        let floor = Link { stack: Self::START, depth: 0, fingerprint: 0 };
        Self { tables, links: vec![floor], lasting: usize::MAX, runs: HashMap::new(), work: 0 }
    }

    /// Runs `search`, and then forgets the stacks that it made.
    pub fn scratch<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        self.lasting = self.links.len();
        let found = search(self);
        self.links.truncate(self.lasting);
        self.lasting = usize::MAX;
        found
    }

    /// A number that equal stacks share, and others hardly ever do.
    pub fn fingerprint(&self, stack: Stack) -> u32 {
        let mixed = u64::from(self.link(stack).fingerprint) << 32 | u64::from(stack.top + 1);
        ((mixed ^ mixed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
    }

    fn link(&self, stack: Stack) -> Link {
        self.links[stack.below as usize]
    }

    pub fn pop(&self, stack: Stack) -> Option<Stack> {
        (stack.below != 0).then(|| self.link(stack).stack)
    }

    fn push(&mut self, stack: Stack, top: Row) -> Stack {
        let link = Link { stack, depth: self.link(stack).depth + 1, fingerprint: self.fingerprint(stack) };
        self.links.push(link);
        Stack { top, below: self.links.len() as u32 - 1 }
    }

    /// The stack after the terminal is shifted, or accepted if it is the end; `None` if it is refused.
    pub fn feed(&mut self, mut stack: Stack, terminal: Column) -> Option<Stack> {
        let mut passed = Vec::new();
        let last = loop {
            self.work += 1;
            let cell = self.tables.action(stack.top, terminal);
            if !cell.is_reduce() {
                break cell;
            }
            let level = self.link(stack).depth / STRIDE;
            stack = match cell.length() {
                0 => self.push(stack, 0),
                length => (1..length).fold(stack, |stack, _| self.link(stack).stack),
            };
            stack.top = self.tables.goto(self.link(stack).stack.top, cell.left());
            if self.link(stack).depth / STRIDE < level && (stack.below as usize) < self.lasting {
                passed.push(stack);
                if let Some(&further) = self.runs.get(&(stack, terminal)) {
                    stack = further;
                    passed.push(stack);
                }
            }
        };
        if let Some(furthest) = passed.pop() {
            self.runs.extend(passed.into_iter().map(|from| ((from, terminal), furthest)));
        }
        if last.is_shift() {
            Some(self.push(stack, last.row()))
        } else {
            last.is_accept().then_some(Self::START)
        }
    }
}
