//! Loops. Each is rotated: it is tested once before it starts, and then at the end of each round.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use sdtc_text::Span;
use sdtc_translate::code::{Instruction, Op, VariableId};

use super::{Body, Join};

/// The longest condition that is lowered twice.
const MAX_ROTATED_CONDITION: usize = 48;

/// The longest body that gets two versions.
const MAX_VERSIONED_BODY: usize = 400;

/// The targets of `Continue` and `Break`.
pub struct NearLoop {
    next: Join,
    end: Block,
}

/// A `for` loop that has at least one round.
#[derive(Clone, Copy)]
pub struct Counted<'p> {
    counter: VariableId,
    pub from: Value,
    pub to: Value,
    body: &'p [Instruction],
    span: Span,
    end: Block,
}

/// Splits the code at the first `While`, `EndLoop` or `EndFor` that is not of a loop inside it.
fn split_at_part(code: &[Instruction]) -> (&[Instruction], Span, &[Instruction]) {
    let mut depth = 0;
    let at = code.iter().position(|instruction| {
        let ends_part = depth == 0 && matches!(instruction.op, Op::While | Op::EndLoop | Op::EndFor);
        match instruction.op {
            Op::Loop | Op::For(_) => depth += 1,
            Op::EndLoop | Op::EndFor => depth -= 1,
            _ => {}
        }
        ends_part
    });
    let at = at.expect("constructs nest");
    (&code[..at], code[at].span, &code[at + 1..])
}

impl<'p> Body<'_, 'p> {
    /// Lowers the loop whose `Loop` stands just before `code`, and gives the code after it.
    pub(super) fn while_loop(&mut self, code: &'p [Instruction]) -> &'p [Instruction] {
        let (condition, span, rest) = split_at_part(code);
        let (body, _, rest) = split_at_part(rest);
        let (bindings, live) = (self.bindings.mark(), self.live);
        self.bind_for_loop(&self.survey(&code[..code.len() - rest.len() - 1]), None);
        let facts = self.facts.mark();

        let (start, end) = (self.builder.create_block(), self.builder.create_block());
        let survey = self.survey(condition);
        let top = (survey.has_loop || survey.size > MAX_ROTATED_CONDITION).then(|| {
            let top = self.builder.create_block();
            self.builder.ins().jump(top, &[]);
            self.builder.switch_to_block(top);
            top
        });
        self.lower_test(condition);
        self.branch(start, end);
        self.facts.go_back(facts);

        self.builder.switch_to_block(start);
        self.assume_condition(condition);
        self.round(body, span, end);
        if let Some(top) = top {
            self.jump(top, &[]);
            self.builder.seal_block(top);
        } else {
            self.lower_test(condition);
            self.branch(start, end);
        }
        self.builder.seal_block(start);

        self.facts.go_back(facts);
        self.bindings.go_back(bindings);
        self.enter(end);
        self.live = live;
        rest
    }

    /// Learns that a plain comparison holds. Lowering it once more does no harm, and leaves no code.
    fn assume_condition(&mut self, condition: &'p [Instruction]) {
        let is_plain =
            |op| matches!(op, Op::Const(_) | Op::Input(_) | Op::Load(_) | Op::Len | Op::Compare(..));
        if condition.iter().all(|instruction| is_plain(instruction.op)) {
            self.lower(condition);
            let test = self.pop();
            self.assume(test, true);
        }
    }

    /// Lowers the loop whose `For` stands just before `code`, and gives the code after it.
    pub(super) fn for_loop(&mut self, counter: VariableId, code: &'p [Instruction]) -> &'p [Instruction] {
        let (body, _, rest) = split_at_part(code);
        let [from, to] = self.pop_array();
        let (facts, bindings, live) = (self.facts.mark(), self.bindings.mark(), self.live);
        let (first, end) = (self.builder.create_block(), self.builder.create_block());
        let any = self.builder.ins().icmp(IntCC::SignedLessThan, from, to);
        self.branch_on(any, first, end);
        self.enter(first);
        self.facts.learn_less(from, to);

        let survey = self.survey(body);
        let mut invariants = self.bind_for_loop(&survey, Some(counter));
        let counted = Counted { counter, from, to, body, span: self.span, end };
        if survey.has_loop || survey.size > MAX_VERSIONED_BODY {
            let (start, index) = self.enter_rounds(counted);
            self.count(counted, start, index);
        } else {
            invariants.extend([from, to]);
            self.count_in_versions(counted, if survey.may_overflow { &invariants } else { &[] });
        }

        self.facts.go_back(facts);
        self.bindings.go_back(bindings);
        self.enter(end);
        self.live = live;
        rest
    }

    /// Goes on in the block that starts each round, and gives it with its parameter, the counter.
    pub(super) fn enter_rounds(&mut self, counted: Counted) -> (Block, Value) {
        let start = self.builder.create_block();
        let index = self.builder.append_block_param(start, I64);
        self.builder.ins().jump(start, &[counted.from.into()]);
        self.builder.switch_to_block(start);
        (start, index)
    }

    pub(super) fn count(&mut self, counted: Counted<'p>, start: Block, index: Value) {
        let Counted { counter, from, to, body, span, end } = counted;
        self.facts.learn_gap(from, index, 0);
        self.facts.learn_less(index, to);
        self.push(index);
        self.init(counter);
        self.round(body, span, end);

        let next = self.builder.ins().iadd_imm_s(index, 1);
        let more = self.builder.ins().icmp(IntCC::SignedLessThan, next, to);
        self.builder.ins().brif(more, start, &[next.into()], end, &[]);
        self.builder.seal_block(start);
    }

    /// Lowers a loop's body, and goes on where its next round is decided.
    fn round(&mut self, body: &'p [Instruction], span: Span, end: Block) {
        self.span = span;
        self.step();
        let (facts, depth) = (self.facts.mark(), self.operands.depth());
        let next = self.new_join(None);
        self.loops.push(NearLoop { next, end });
        self.lower(body);
        self.operands.truncate(depth);
        let NearLoop { mut next, .. } = self.loops.pop().expect("constructs nest");
        if next.reached {
            self.jump_to_join(&mut next, None);
            self.facts.go_back(facts);
            self.enter_join(next, false);
        } else {
            self.builder.seal_block(next.block);
        }
    }

    /// `Break` or `Continue`.
    pub(super) fn leave_round(&mut self, for_good: bool) {
        let target = match self.loops.last_mut() {
            Some(near) if for_good => near.end,
            Some(near) => {
                near.next.reached |= self.live;
                near.next.block
            }
            None => self.far_loop_target(for_good),
        };
        self.jump(target, &[]);
        self.enter_dead_code();
    }
}
