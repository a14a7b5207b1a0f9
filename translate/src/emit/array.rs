//! Emits the making, the use and the end of arrays.

use sdtc_text::Span;

use super::Code;
use crate::check::{Checker, Ty};
use crate::code::{Conversion, Instruction, Op, Scalar};

impl Checker<'_> {
    /// Frees the arrays that were made since `before`.
    #[inline]
    pub fn release(&mut self, code: Code, before: Code) -> Code {
        match code.arrays - before.arrays {
            0 => code,
            count => self.emit(Code { arrays: before.arrays, ..code }, Op::Release(count), Span::default()),
        }
    }

    pub fn end_element(&mut self, code: Code) -> Code {
        self.pending.elements.push(code.length);
        code
    }

    pub fn fill(&mut self, code: Code, array: Ty, span: Span) -> Code {
        self.make_array(code, 1, Op::Fill(element_of(array)), span)
    }

    pub(super) fn list(&mut self, code: Code, count: u32, array: Ty, span: Span) -> Code {
        self.make_array(code, count, Op::List(element_of(array), count), span)
    }

    fn make_array(&mut self, code: Code, elements: u32, op: Op, span: Span) -> Code {
        let pending = &mut self.pending;
        pending.finished_elements = pending.elements.split_off(pending.elements.len() - elements as usize);
        self.emit(Code { arrays: code.arrays + 1, ..code }, op, span)
    }

    /// Turns the array of ints that the code has just made into one of floats: `[1, 2]` may stand
    /// where `[float]` is needed.
    pub(super) fn widen_elements(&mut self, code: Code) -> Code {
        let mut ends = std::mem::take(&mut self.pending.finished_elements).into_iter().peekable();
        let Some(&first) = ends.peek() else { return code };
        let instructions = self.instructions(code);
        for (at, instruction) in (first..).zip(instructions.split_off(first as usize)) {
            if ends.next_if_eq(&at).is_some() {
                instructions
                    .push(Instruction { op: Op::Convert(Conversion::IntToFloat), span: Span::default() });
            }
            instructions.push(instruction);
        }
        if let Some(Instruction { op: Op::Fill(element) | Op::List(element, _), .. }) =
            instructions.last_mut()
        {
            *element = Scalar::Float;
        }
        Code { length: instructions.len() as u32, ..code }
    }

    pub fn get_element(&mut self, code: Code, index: Ty, element: Ty, span: Span) -> Code {
        let code = self.convert(code, index, Ty::Int);
        self.emit(code, Op::Index(scalar_of(element)), span)
    }

    pub fn peek(&mut self, code: Code, index: Ty, element: Ty, span: Span) -> Code {
        let code = self.convert(code, index, Ty::Int);
        self.emit(code, Op::Peek(scalar_of(element)), span)
    }

    pub fn set_element(&mut self, code: Code, value: Ty, element: Ty, span: Span) -> Code {
        let code = self.convert(code, value, element);
        self.emit(code, Op::SetIndex(scalar_of(element)), span)
    }
}

fn element_of(array: Ty) -> Scalar {
    array.element().unwrap_or(Scalar::Float)
}

fn scalar_of(element: Ty) -> Scalar {
    element.scalar().unwrap_or(Scalar::Float)
}
