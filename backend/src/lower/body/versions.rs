//! Takes checks out of innermost `for` loops, by giving each two versions.
//!
//! The quick version assumes that the ints which the loop only reads are small, so that most sums and
//! products cannot overflow, and that each index which is linear in the counter is in bounds. A guard
//! before the loop tests that, at the counter's first and last value. If it does not hold, the general
//! version runs, and fails in the right round if it has to.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Value};
use sdtc_translate::code::Arith;

use super::Body;
use super::facts::Interval;
use super::loops::Counted;

/// Ints so small that sums of their products do not overflow.
const SMALL: Interval = Interval::new(0, (1 << 30) - 1);

/// The deepest nesting of operations in an index that is assumed to be in bounds.
const MAX_INDEX_DEPTH: u32 = 6;

/// What the quick version of the current loop has assumed so far.
pub struct Assumptions {
    counter: Value,
    /// Indices, each with the length of its array.
    in_bounds: Vec<(Term, Term)>,
}

/// An int as a function of the counter.
enum Term {
    Counter,
    Constant(i64),
    /// A value from before the loop.
    Invariant(Value),
    Operation(Arith, Box<[Term; 2]>),
}

impl Term {
    fn degree(&self) -> u32 {
        match self {
            Self::Counter => 1,
            Self::Constant(_) | Self::Invariant(_) => 0,
            Self::Operation(Arith::Mul, terms) => terms[0].degree() + terms[1].degree(),
            Self::Operation(_, terms) => terms[0].degree().max(terms[1].degree()),
        }
    }
}

impl<'p> Body<'_, 'p> {
    /// Lowers the loop; `invariants` are the scalars that its arithmetic reads but does not change.
    pub(super) fn count_in_versions(&mut self, counted: Counted<'p>, invariants: &[Value]) {
        let is_open = |range: Interval| !range.within(SMALL) && range.least <= SMALL.most && range.most >= 0;
        let unknown: Vec<_> = (invariants.iter().copied())
            .filter(|&value| self.type_of(value) == I64 && is_open(self.facts.range(value)))
            .collect();
        let [guard, quick, general] = std::array::from_fn(|_| self.builder.create_block());
        let (before, live) = (self.facts.mark(), self.live);
        if let Some(bits) = unknown.iter().copied().reduce(|a, b| self.builder.ins().bor(a, b)) {
            let small =
                self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, bits, SMALL.most as i64);
            self.branch_on(small, guard, general);
            unknown.iter().for_each(|&value| self.facts.narrow(value, SMALL));
        } else {
            self.builder.ins().jump(guard, &[]);
        }

        // The rest of the guard is known only when the quick version is lowered.
        let in_guard = self.facts.mark();
        self.builder.switch_to_block(quick);
        let (start, counter) = self.enter_rounds(counted);
        self.assumptions = Some(Assumptions { counter, in_bounds: Vec::new() });
        self.count(counted, start, counter);
        let in_bounds = self.assumptions.take().map_or(Vec::new(), |assumptions| assumptions.in_bounds);
        self.facts.go_back(in_guard);

        self.enter(guard);
        self.fallback = Some(general);
        self.test_ends(counted, &in_bounds);
        self.fallback = None;
        self.builder.ins().jump(quick, &[]);
        self.builder.seal_block(quick);
        self.facts.go_back(before);

        if !(unknown.is_empty() && in_bounds.is_empty()) {
            self.enter(general);
            self.live = live;
            let (start, counter) = self.enter_rounds(counted);
            self.count(counted, start, counter);
        }
    }

    /// Whether the guard will see to it that this index is in bounds.
    pub(super) fn assume_in_bounds(&mut self, index: Value, length: Value) -> bool {
        let term = |value| self.term(value, self.assumptions.as_ref()?.counter, MAX_INDEX_DEPTH);
        let (Some(index), Some(length)) = (term(index), term(length)) else { return false };
        let linear = index.degree() <= 1 && length.degree() == 0;
        if linear && let Some(assumptions) = &mut self.assumptions {
            assumptions.in_bounds.push((index, length));
        }
        linear
    }

    /// Values are numbered as they are made, so those below the counter are from before the loop.
    fn term(&self, value: Value, counter: Value, depth: u32) -> Option<Term> {
        if value <= counter {
            return Some(if value == counter { Term::Counter } else { Term::Invariant(value) });
        }
        let (arith, [a, b]) = match self.definition(value)? {
            InstructionData::UnaryImm { imm, .. } => return Some(Term::Constant(imm.bits())),
            InstructionData::Binary { opcode: Opcode::Iadd, args } => (Arith::Add, args),
            InstructionData::Binary { opcode: Opcode::Isub, args } => (Arith::Sub, args),
            InstructionData::Binary { opcode: Opcode::Imul, args } => (Arith::Mul, args),
            _ => return None,
        };
        let depth = depth.checked_sub(1)?;
        Some(Term::Operation(arith, Box::new([self.term(a, counter, depth)?, self.term(b, counter, depth)?])))
    }

    /// Each part of a linear term lies between its values at the ends, so these are all that can
    /// overflow or be out of bounds.
    fn test_ends(&mut self, Counted { from, to, .. }: Counted, in_bounds: &[(Term, Term)]) {
        for (index, length) in in_bounds {
            let one = self.int(1);
            let last = self.int_arith(Arith::Sub, to, one);
            for end in [from, last] {
                let (index, length) = (self.term_at(index, end), self.term_at(length, end));
                self.check_index(index, length);
            }
        }
    }

    fn term_at(&mut self, term: &Term, counter: Value) -> Value {
        match term {
            Term::Counter => counter,
            Term::Constant(int) => self.int(*int),
            Term::Invariant(value) => *value,
            Term::Operation(arith, terms) => {
                let (a, b) = (self.term_at(&terms[0], counter), self.term_at(&terms[1], counter));
                self.int_arith(*arith, a, b)
            }
        }
    }
}
