//! Conditionals, and the operators that may skip their second operand.
//!
//! Where `a and b` is only branched on, it never becomes a bool: the path on which `a` is false stays
//! open as a *shortcut*, and the branch sends it straight to its own target.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, Block, InstBuilder, InstructionData, Opcode, Value};
use sdtc_translate::code::{Logic, Op, Scalar};

use super::facts::Mark;
use super::{Body, Join};
use crate::lower::unit::scalar_type;

/// The empty blocks on which the top operand is known, by that bool.
#[derive(Default)]
pub struct Shortcuts([Vec<Block>; 2]);

impl Shortcuts {
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    /// Whether the operation deals with the shortcuts itself.
    pub fn are_taken_by(op: Op) -> bool {
        matches!(op, Op::If(_) | Op::Short(_) | Op::EndShort(_) | Op::Not)
    }
}

/// A construct that is open.
pub enum Branch {
    If(Conditional),
    Short {
        /// The block for a first operand that settles the result.
        settled: Block,
        before: Mark,
        live: bool,
    },
}

pub struct Conditional {
    result: Option<ir::Type>,
    depth: usize,
    live: bool,
    before: Mark,
    /// The start of the second side, until it is entered.
    otherwise: Option<Edge>,
    end: Join,
}

/// One way out of a branch.
#[derive(Clone, Copy)]
pub struct Edge {
    block: Block,
    /// A bool, and the value that it has on this way.
    known: Option<(Value, bool)>,
}

impl Body<'_, '_> {
    pub(super) fn negation(&mut self, truth: Value) -> Value {
        let one = self.constant(I8, 1);
        self.binary(Opcode::Bxor, truth, one)
    }

    /// The bool without its negations, and whether they leave it as it is.
    fn without_negations(&self, mut test: Value) -> (Value, bool) {
        let mut same = true;
        while let Some(InstructionData::Binary { opcode: Opcode::Bxor, args }) = self.definition(test) {
            (test, same) = (args[0], !same);
        }
        (test, same)
    }

    pub(super) fn not(&mut self) {
        self.shortcuts.0.reverse();
        // The shortcuts pass this block by, so later code cannot share what is computed in it.
        let before = self.facts.mark();
        self.apply(|body, [truth]| body.negation(truth));
        self.facts.go_back(before);
    }

    pub(super) fn branch_on(&mut self, test: Value, yes: Block, no: Block) {
        let (test, same) = self.without_negations(test);
        let (yes, no) = if same { (yes, no) } else { (no, yes) };
        self.builder.ins().brif(test, yes, &[], no, &[]);
    }

    /// Ends the current block, and every shortcut, by a branch on the top operand.
    pub(super) fn branch(&mut self, yes: Block, no: Block) -> [Edge; 2] {
        let test = self.pop();
        self.branch_on(test, yes, no);
        [(yes, true), (no, false)].map(|(block, truth)| {
            let shortcuts = std::mem::take(&mut self.shortcuts.0[usize::from(truth)]);
            for &shortcut in &shortcuts {
                self.enter(shortcut);
                self.builder.ins().jump(block, &[]);
            }
            Edge { block, known: shortcuts.is_empty().then_some((test, truth)) }
        })
    }

    /// Goes on in a block that only this edge leads to.
    pub(super) fn follow(&mut self, edge: Edge) {
        self.enter(edge.block);
        if let Some((test, truth)) = edge.known {
            self.assume(test, truth);
        }
    }

    /// Learns what follows from the bool's having this value.
    pub(super) fn assume(&mut self, test: Value, truth: bool) {
        let (test, same) = self.without_negations(test);
        let Some(InstructionData::IntCompare { cond, args: [a, b], .. }) = self.definition(test) else {
            return;
        };
        if self.type_of(a) != I64 {
            return;
        }
        match if truth == same { cond } else { cond.complement() } {
            IntCC::SignedLessThan => self.facts.learn_less(a, b),
            IntCC::SignedGreaterThan => self.facts.learn_less(b, a),
            IntCC::SignedLessThanOrEqual => self.facts.learn_gap(a, b, 0),
            IntCC::SignedGreaterThanOrEqual => self.facts.learn_gap(b, a, 0),
            _ => {}
        }
    }

    /// Makes the top operand an ordinary bool.
    pub(super) fn settle_shortcuts(&mut self) {
        if self.shortcuts.is_empty() {
            return;
        }
        let end = self.builder.create_block();
        let result = self.builder.append_block_param(end, I8);
        let last = self.pop();
        self.builder.ins().jump(end, &[last.into()]);
        for (truth, shortcuts) in (0..).zip(std::mem::take(&mut self.shortcuts.0)) {
            for shortcut in shortcuts {
                self.enter(shortcut);
                let truth = self.builder.ins().iconst(I8, truth);
                self.builder.ins().jump(end, &[truth.into()]);
            }
        }
        self.enter(end);
        self.push(result);
    }

    pub(super) fn begin_short(&mut self, logic: Logic) {
        let (second, settled) = (self.builder.create_block(), self.builder.create_block());
        let edge = match logic {
            Logic::And => self.branch(second, settled)[0],
            Logic::Or => self.branch(settled, second)[1],
        };
        self.branches.push(Branch::Short { settled, before: self.facts.mark(), live: self.live });
        self.follow(edge);
    }

    pub(super) fn end_short(&mut self, logic: Logic) {
        let Some(Branch::Short { settled, before, live }) = self.branches.pop() else {
            unreachable!("constructs nest")
        };
        self.facts.go_back(before);
        self.shortcuts.0[usize::from(logic == Logic::Or)].push(settled);
        self.live = live;
    }

    pub(super) fn begin_if(&mut self, result: Option<Scalar>) {
        let (yes, no) = (self.builder.create_block(), self.builder.create_block());
        let [yes, no] = self.branch(yes, no);
        let result = result.map(scalar_type);
        let conditional = Conditional {
            result,
            depth: self.operands.depth(),
            live: self.live,
            before: self.facts.mark(),
            otherwise: Some(no),
            end: self.new_join(result),
        };
        self.branches.push(Branch::If(conditional));
        self.follow(yes);
    }

    pub(super) fn begin_else(&mut self) {
        let mut conditional = self.pop_conditional();
        self.change_sides(&mut conditional);
        self.branches.push(Branch::If(conditional));
    }

    pub(super) fn end_if(&mut self) {
        let mut conditional = self.pop_conditional();
        self.change_sides(&mut conditional);
        if !conditional.end.reached {
            // The first side always jumps away, so the second just goes on, with all that it knows.
            self.builder.seal_block(conditional.end.block);
            if let Some(value) = self.pop_result(conditional.depth, conditional.result) {
                self.push(value);
            }
            return;
        }
        self.end_side(&mut conditional);
        if let Some(value) = self.enter_join(conditional.end, conditional.result.is_some()) {
            self.push(value);
        }
    }

    fn pop_conditional(&mut self) -> Conditional {
        let Some(Branch::If(conditional)) = self.branches.pop() else { unreachable!("constructs nest") };
        conditional
    }

    /// Goes from the first side to the second, unless that was done.
    fn change_sides(&mut self, conditional: &mut Conditional) {
        if let Some(otherwise) = conditional.otherwise.take() {
            self.end_side(conditional);
            self.live = conditional.live;
            self.follow(otherwise);
        }
    }

    fn end_side(&mut self, conditional: &mut Conditional) {
        let value = self.pop_result(conditional.depth, conditional.result);
        self.jump_to_join(&mut conditional.end, value);
        self.facts.go_back(conditional.before);
    }
}
