//! Emits conditionals, loops, jumps and the frames of functions.

use sdtc_text::Span;

use super::{Code, Dropped};
use crate::check::scope::{DeclarationId, Entity, Scope};
use crate::check::{Checker, Jump, Ty};
use crate::code::{FunctionId, Logic, Note, Op};

impl Checker<'_> {
    pub fn begin_program(&mut self) -> Code {
        /// Room for a formula's code, so that it need not grow.
        const FORMULA: usize = 256;
        let code = self.begin_function(FunctionId::MAIN);
        let room = self.source.len().min(FORMULA);
        *self.instructions(code) = Vec::with_capacity(room);
        code
    }

    pub fn end_program(&mut self, code: Code, ty: Ty, last: Span) -> Ty {
        let result = self.yielded(ty, last);
        self.unit.program.functions[code.function].result = result.scalar();
        result
    }

    pub fn begin_function(&self, function: FunctionId) -> Code {
        Code { function, length: 0, arrays: 0 }
    }

    /// Ends a function's body, and goes on with the code `around` its definition.
    pub fn end_function(&mut self, body: Code, ty: Ty, last: Span, around: Code) -> Code {
        self.yield_as(body, ty, self.unit.functions[body.function].result, last, Dropped::FunctionBody);
        let name = self.unit.program.functions[body.function].span;
        self.emit(around, Op::Note(Note::Function(body.function)), name)
    }

    pub fn go_back(&mut self, code: Code, ty: Ty, span: Span) -> Code {
        let code = self.convert(code, ty, self.unit.functions[code.function].result);
        self.leave(code, 0, Op::Return, span)
    }

    pub fn begin_if(&mut self, code: Code, test: Ty, result: Ty, span: Span) -> Code {
        let code = self.convert(code, test, Ty::Bool);
        // A conditional in error is printed as one with a value.
        let result = if result == Ty::Unknown { Ty::Float } else { result };
        self.emit(code, Op::If(result.scalar()), span)
    }

    pub fn begin_else(&mut self, code: Code, side: Ty, result: Ty, last: Span) -> Code {
        let code = self.yield_as(code, side, result, last, Dropped::Side);
        self.emit(code, Op::Else, last)
    }

    pub fn end_if(&mut self, code: Code, side: Ty, result: Ty, last: Span) -> Code {
        let code = self.yield_as(code, side, result, last, Dropped::Side);
        self.emit(code, Op::EndIf, last)
    }

    /// Leaves the value of a side or a body as `result`, which may be nothing.
    fn yield_as(&mut self, code: Code, ty: Ty, result: Ty, last: Span, place: Dropped) -> Code {
        if result == Ty::Nothing {
            self.forget(code, ty, last, place)
        } else {
            self.convert(code, ty, result)
        }
    }

    pub fn begin_short(&mut self, code: Code, left: Ty, logic: Logic, span: Span) -> Code {
        let code = self.convert(code, left, Ty::Bool);
        self.emit(code, Op::Short(logic), span)
    }

    pub fn end_short(&mut self, code: Code, right: Ty, logic: Logic, span: Span) -> Code {
        let code = self.convert(code, right, Ty::Bool);
        self.emit(code, Op::EndShort(logic), span)
    }

    pub fn begin_while(&mut self, code: Code, test: Ty, inside: Scope, span: Span) -> Code {
        let code = self.convert(code, test, Ty::Bool);
        self.begin_rounds(code, inside, Op::While, span)
    }

    pub fn begin_for(&mut self, code: Code, inside: Scope, counter: DeclarationId, span: Span) -> Code {
        let Entity::Variable(counter) = self.unit.scopes.declarations[counter].entity else {
            unreachable!("a counter is a variable")
        };
        self.begin_rounds(code, inside, Op::For(counter), span)
    }

    fn begin_rounds(&mut self, code: Code, inside: Scope, op: Op, span: Span) -> Code {
        self.loops.entry(inside.table).or_default().arrays = code.arrays;
        self.emit(code, op, span)
    }

    pub fn end_loop(&mut self, code: Code, body: Ty, last: Span, end: Op, span: Span) -> Code {
        let code = self.forget(code, body, last, Dropped::LoopBody);
        self.emit(code, end, span)
    }

    pub fn jump(&mut self, code: Code, scope: Scope, jump: Jump, span: Span) -> Code {
        let facts = self.unit.scopes.tables[scope.table].in_loop.and_then(|table| self.loops.get(&table));
        let kept = facts.map_or(code.arrays, |facts| facts.arrays);
        self.leave(code, kept, if jump == Jump::Break { Op::Break } else { Op::Continue }, span)
    }

    /// Emits a jump to where only `kept` arrays are alive. The code after it still counts the others.
    fn leave(&mut self, code: Code, kept: u32, op: Op, span: Span) -> Code {
        let released = self.release(code, Code { arrays: kept, ..code });
        self.emit(Code { arrays: code.arrays, ..released }, op, span)
    }
}
