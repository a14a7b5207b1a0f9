//! Emits arguments and calls.

use sdtc_text::Span;

use super::Code;
use crate::builtin::Builtin;
use crate::check::{Call, Callee, Checker, Passed, Ty};
use crate::code::{Math, Note, Op, Piece, Scalar};

impl Checker<'_> {
    /// Converts the last of the arguments `passed`.
    pub fn argument(&mut self, code: Code, found: Ty, call: Call, passed: Passed) -> Code {
        match call.callee {
            Callee::Function(function) => {
                let parameter = self.nth_parameter(function, passed.count - 1);
                self.convert(
                    code,
                    found,
                    parameter.map_or(found, |parameter| self.unit.variables[parameter].ty),
                )
            }
            Callee::List => {
                let code = self.convert(code, found, call.operands);
                self.end_element(code)
            }
            Callee::Builtin(Builtin::Print) => {
                let source = self.source;
                let piece = match (found, self.instructions(code).last()) {
                    (Ty::Text, Some(literal)) => Piece::Text(sdtc_lexer::text(&source[literal.span.range()])),
                    _ => Piece::Value(found.scalar().unwrap_or(Scalar::Float)),
                };
                self.pending.pieces.push(piece);
                code
            }
            Callee::Builtin(_) | Callee::Host(_) | Callee::Unknown => {
                self.convert(code, found, call.operands)
            }
        }
    }

    pub fn invoke(&mut self, code: Code, call: Call, span: Span) -> Code {
        let op = match call.callee {
            Callee::List => return self.list(code, call.count, call.result, span),
            Callee::Builtin(Builtin::Math(Math::Pow)) => return self.power(code, Op::Math(Math::Pow), span),
            Callee::Builtin(builtin) => self.builtin(builtin, call),
            Callee::Function(function) => Op::Call(function),
            Callee::Host(host) => Op::Host(host),
            Callee::Unknown => Op::Note(Note::Call(call.count)),
        };
        self.emit(code, op, span)
    }

    fn builtin(&mut self, builtin: Builtin, call: Call) -> Op {
        let number = call.operands.number();
        match builtin {
            Builtin::Math(math) => Op::Math(math),
            Builtin::Log if call.count == 1 => Op::Math(Math::Log),
            Builtin::Log => Op::LogBase,
            Builtin::Abs => Op::Abs(number),
            Builtin::Sign => Op::Sign(number),
            Builtin::Min => Op::Min(number, call.count),
            Builtin::Max => Op::Max(number, call.count),
            Builtin::Clamp => Op::Clamp(number),
            Builtin::IsNan => Op::IsNan,
            Builtin::Int if call.operands == Ty::Float => Op::Truncate,
            Builtin::Int | Builtin::Float => Op::Note(Note::Call(1)),
            Builtin::Len => Op::Len,
            Builtin::Print => {
                let pieces = &mut self.pending.pieces;
                Op::Print(self.unit.program.prints.push(pieces.split_off(pieces.len() - call.count as usize)))
            }
        }
    }
}
