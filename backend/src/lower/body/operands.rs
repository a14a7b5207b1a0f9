//! The operand stack, which exists only while the code is lowered.
//!
//! An entry is one word, so an array takes two. In a split function the entries that outlive a stretch
//! of code are stored in the state, each at the place of its depth.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, StackSlotData, StackSlotKind, Value};

use super::Body;
use super::facts::Interval;
use crate::lower::plan::WORD;

#[derive(Clone, Copy)]
struct Operand {
    ty: ir::Type,
    /// Whether this is an array's length, above its address.
    is_length: bool,
}

#[derive(Default)]
pub struct Operands {
    all: Vec<Operand>,
    /// The values of the top operands; those below them are stored.
    values: Vec<Value>,
    /// The offset in the state of the first stored operand.
    area: usize,
    /// The most operands that were ever stored at once.
    pub most_stored: usize,
}

impl Operands {
    pub fn stored_at(area: usize) -> Self {
        Self { area, ..Self::default() }
    }

    pub fn depth(&self) -> usize {
        self.all.len()
    }

    fn stored(&self) -> usize {
        self.all.len() - self.values.len()
    }

    /// The offset in the state of the operand that has this many below it.
    pub fn place(&self, depth: usize) -> usize {
        self.area + depth * WORD
    }

    pub fn truncate(&mut self, depth: usize) {
        self.values.truncate(depth.saturating_sub(self.stored()));
        self.all.truncate(depth);
    }

    /// Adds an operand that is in its place already, as all below it are.
    pub fn push_stored(&mut self, ty: ir::Type) {
        self.all.push(Operand { ty, is_length: false });
        self.most_stored = self.most_stored.max(self.depth());
    }

    pub fn drop_value(&mut self) {
        let words = 1 + usize::from(self.all[self.depth() - 1].is_length);
        self.truncate(self.depth() - words);
    }
}

impl Body<'_, '_> {
    pub(super) fn push(&mut self, value: Value) {
        self.operands.all.push(Operand { ty: self.type_of(value), is_length: false });
        self.operands.values.push(value);
    }

    pub(super) fn push_array(&mut self, address: Value, length: Value) {
        self.push(address);
        self.facts.narrow(length, Interval::LENGTH);
        self.operands.all.push(Operand { ty: I64, is_length: true });
        self.operands.values.push(length);
    }

    pub(super) fn pop(&mut self) -> Value {
        let operand = self.operands.all.pop().expect("postfix code has its operands");
        (self.operands.values.pop())
            .unwrap_or_else(|| self.load_state(operand.ty, self.operands.place(self.operands.depth())))
    }

    /// The top operands, the deepest first.
    pub(super) fn pop_array<const N: usize>(&mut self) -> [Value; N] {
        let mut values = std::array::from_fn(|_| self.pop());
        values.reverse();
        values
    }

    pub(super) fn pop_many(&mut self, count: usize) -> Vec<Value> {
        let mut values: Vec<_> = (0..count).map(|_| self.pop()).collect();
        values.reverse();
        values
    }

    /// Ends a side or a body that began at `depth`, and gives its value. One that always jumps away
    /// may have left none.
    pub(super) fn pop_result(&mut self, depth: usize, ty: Option<ir::Type>) -> Option<Value> {
        let value = ty.map(|ty| if self.operands.depth() > depth { self.pop() } else { self.zero(ty) });
        self.operands.truncate(depth);
        value
    }

    /// Replaces the top operands by the result of `operation`.
    pub(super) fn apply<const N: usize>(&mut self, operation: impl FnOnce(&mut Self, [Value; N]) -> Value) {
        let operands = self.pop_array();
        let result = operation(self, operands);
        self.push(result);
    }

    /// Replaces the top `count` operands, which have one type, by their combination from the left.
    pub(super) fn reduce(&mut self, count: usize, combine: impl Fn(&mut Self, Value, Value) -> Value) {
        if self.fits_in_registers(count) {
            let values = self.pop_many(count);
            let result = values[1..].iter().fold(values[0], |result, &value| combine(self, result, value));
            return self.push(result);
        }
        let ty = self.operands.all[self.operands.depth() - 1].ty;
        let first = self.pop_to_memory(count);
        let others = self.int(count as i64 - 1);
        self.repeat(others, |body, index| {
            let before = body.word_address(first, index);
            let (result, value) = (body.load_word(ty, first, 0), body.load_word(ty, before, WORD));
            let result = combine(body, result, value);
            body.store_word(result, first, 0);
        });
        let result = self.load_word(ty, first, 0);
        self.push(result);
    }

    /// Whether an operation on this many operands should have code for each, and not a loop.
    pub(super) fn fits_in_registers(&self, count: usize) -> bool {
        const MAX_UNROLLED: usize = 32;
        count <= MAX_UNROLLED
    }

    /// Stores every operand in the state.
    pub(super) fn store_operands(&mut self) {
        let first = self.operands.stored();
        for (depth, value) in (first..).zip(std::mem::take(&mut self.operands.values)) {
            self.store_state(value, self.operands.place(depth));
        }
        self.operands.most_stored = self.operands.most_stored.max(self.operands.depth());
    }

    /// Removes the top operands, and gives the address of a copy that lasts until the next one.
    pub(super) fn pop_to_memory(&mut self, count: usize) -> Value {
        let first = self.operands.depth() - count;
        if first < self.operands.stored() {
            self.store_operands();
            self.operands.truncate(first);
            return self.state_address(self.operands.place(first));
        }
        let slot = *self.scratch.get_or_insert_with(|| self.builder.create_sized_stack_slot(slot_of(1)));
        let size = &mut self.builder.func.sized_stack_slots[slot].size;
        *size = slot_of(count).size.max(*size);
        let address = self.builder.ins().stack_addr(I64, slot, 0);
        for (index, value) in self.pop_many(count).into_iter().enumerate() {
            self.store_word(value, address, index * WORD);
        }
        address
    }
}

/// A place in the frame for this many words.
pub fn slot_of(words: usize) -> StackSlotData {
    StackSlotData::new(StackSlotKind::ExplicitSlot, (words * WORD) as u32, WORD.ilog2() as u8)
}
