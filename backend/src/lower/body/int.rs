//! Arithmetic on ints. Each check is left out, or made cheaper, as far as the operands' ranges allow.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Opcode, Value};
use sdtc_translate::code::Arith;

use super::Body;
use super::facts::{Computation, Interval};
use crate::lower::contract::SiteKind;

impl Body<'_, '_> {
    pub(super) fn int_arith(&mut self, arith: Arith, a: Value, b: Value) -> Value {
        let result = self.shared(Computation::Checked(arith, a, b), |body| match arith {
            Arith::Add | Arith::Sub => body.add_or_subtract(arith == Arith::Sub, a, b),
            Arith::Mul => body.multiply(a, b),
            Arith::FloorDiv | Arith::Rem => body.divide(arith == Arith::Rem, a, b),
            Arith::Div | Arith::Pow => unreachable!("`/` and `^` take floats"),
        });
        // A shared result gains from what was learnt of its operands since it was computed.
        let (first, second) = (self.facts.range(a), self.facts.range(b));
        match arith {
            Arith::Add => self.ranged(result, first.plus(second)),
            Arith::Sub => self.ranged(result, first.plus(second.negated())),
            Arith::Mul if a == b => self.ranged(result, Interval { least: 0, ..first.times(second) }),
            Arith::Mul => self.ranged(result, first.times(second)),
            _ => result,
        }
    }

    fn ranged(&mut self, value: Value, range: Interval) -> Value {
        self.facts.narrow(value, range);
        value
    }

    /// Fails with an overflow unless the value is in the range.
    fn check_within(&mut self, value: Value, allowed: Interval) {
        let range = self.facts.range(value);
        if range.least < allowed.least {
            self.check_compare(IntCC::SignedLessThan, value, allowed.least as i64, SiteKind::Overflow);
        }
        if range.most > allowed.most {
            self.check_compare(IntCC::SignedGreaterThan, value, allowed.most as i64, SiteKind::Overflow);
        }
        self.facts.narrow(value, allowed);
    }

    /// Cranelift does not branch on the overflow flag, but copies it to a register first; so a
    /// comparison is cheaper, and one is enough where the direction of the change is known.
    fn add_or_subtract(&mut self, subtract: bool, a: Value, b: Value) -> Value {
        let is_vaguer = |a: Interval, b: Interval| a.most - a.least > b.most - b.least;
        let swap = !subtract && is_vaguer(self.facts.range(b), self.facts.range(a));
        let (a, b) = if swap { (b, a) } else { (a, b) };
        let change = if subtract { self.facts.range(b).negated() } else { self.facts.range(b) };
        let range = self.facts.range(a).plus(change);
        let opcode = if subtract { Opcode::Isub } else { Opcode::Iadd };

        if range.within(Interval::INT) {
            self.binary(opcode, a, b)
        } else if change.least == change.most {
            self.check_within(a, Interval::INT.plus(change.negated()));
            self.binary(opcode, a, b)
        } else if change.least >= 0 || change.most <= 0 {
            let result = self.binary(opcode, a, b);
            let wrong_way = if change.least >= 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
            let overflow = self.builder.ins().icmp(wrong_way, result, a);
            self.check(overflow, SiteKind::Overflow, &[]);
            result
        } else {
            let ins = self.builder.ins();
            let (result, overflow) = if subtract { ins.ssub_overflow(a, b) } else { ins.sadd_overflow(a, b) };
            self.check(overflow, SiteKind::Overflow, &[]);
            result
        }
    }

    fn multiply(&mut self, a: Value, b: Value) -> Value {
        let (a, b) = if self.facts.range(a).constant().is_some() { (b, a) } else { (a, b) };
        let range = self.facts.range(a).times(self.facts.range(b));
        let factor = self.facts.range(b).constant().filter(|&factor| factor > 0);
        if range.within(Interval::INT) {
            self.binary(Opcode::Imul, a, b)
        } else if let Some(factor) = factor {
            self.check_within(a, Interval::new(i64::MIN / factor, i64::MAX / factor));
            self.binary(Opcode::Imul, a, b)
        } else {
            let (result, overflow) = self.builder.ins().smul_overflow(a, b);
            self.check(overflow, SiteKind::Overflow, &[]);
            result
        }
    }

    /// The floored quotient, or the remainder that goes with it.
    fn divide(&mut self, remainder: bool, a: Value, b: Value) -> Value {
        if self.facts.range(b).contains(0) {
            self.check_compare(IntCC::Equal, b, 0, SiteKind::DivisionByZero);
            if self.facts.range(b).least == 0 {
                self.facts.narrow(b, Interval::new(1, i64::MAX));
            }
        }
        let (dividend, divisor) = (self.facts.range(a), self.facts.range(b));
        if divisor.least <= 0 {
            return self.divide_by_any(remainder, a, b);
        }
        let result = self.divide_by_positive(remainder, a, b);
        let range = if remainder {
            Interval { least: 0, most: divisor.most - 1 }
        } else {
            Interval {
                least: dividend.least.min(0).div_euclid(divisor.least),
                most: dividend.most.max(0) / divisor.least,
            }
        };
        self.ranged(result, range)
    }

    /// Cranelift turns an unsigned division by a constant into a multiplication.
    fn divide_by_positive(&mut self, remainder: bool, a: Value, b: Value) -> Value {
        if let Some(divisor) = self.facts.range(b).constant()
            && divisor.count_ones() == 1
        {
            let ins = self.builder.ins();
            return if remainder {
                ins.band_imm_u(a, divisor - 1)
            } else {
                ins.sshr_imm_u(a, i64::from(divisor.ilog2()))
            };
        }
        if self.facts.range(a).within(Interval::NATURAL) {
            return self.binary(if remainder { Opcode::Urem } else { Opcode::Udiv }, a, b);
        }
        // For a negative `a`, the floor of `a / b` is `!(!a / b)`.
        let top_bit = self.int(63);
        let sign = self.binary(Opcode::Sshr, a, top_bit);
        let size = self.binary(Opcode::Bxor, a, sign);
        let quotient = self.binary(Opcode::Udiv, size, b);
        let quotient = self.binary(Opcode::Bxor, quotient, sign);
        if !remainder {
            return quotient;
        }
        let multiple = self.binary(Opcode::Imul, quotient, b);
        self.binary(Opcode::Isub, a, multiple)
    }

    /// For a divisor that is not zero.
    fn divide_by_any(&mut self, remainder: bool, a: Value, b: Value) -> Value {
        let (quotient, rest) = if remainder {
            // This does not trap on the least int and -1.
            (None, self.builder.ins().srem(a, b))
        } else {
            if self.facts.range(a).contains(i64::MIN) && self.facts.range(b).contains(-1) {
                let least = self.builder.ins().icmp_imm_s(IntCC::Equal, a, i64::MIN);
                let negates = self.builder.ins().icmp_imm_s(IntCC::Equal, b, -1);
                let overflow = self.builder.ins().band(least, negates);
                self.check(overflow, SiteKind::Overflow, &[]);
            }
            let quotient = self.builder.ins().sdiv(a, b);
            let multiple = self.builder.ins().imul(quotient, b);
            (Some(quotient), self.builder.ins().isub(a, multiple))
        };
        // All ones if the truncated quotient is above the exact one.
        let signs = self.builder.ins().bxor(rest, b);
        let differ = self.builder.ins().sshr_imm_u(signs, 63);
        let above = self.builder.ins().select(rest, differ, rest);
        match quotient {
            Some(quotient) => self.builder.ins().iadd(quotient, above),
            None => {
                let correction = self.builder.ins().band(above, b);
                self.builder.ins().iadd(rest, correction)
            }
        }
    }

    pub(super) fn int_negate(&mut self, a: Value) -> Value {
        self.check_within(a, Interval::INT.negated());
        let result = self.unary(Opcode::Ineg, a);
        self.ranged(result, self.facts.range(a).negated())
    }

    pub(super) fn int_abs(&mut self, a: Value) -> Value {
        self.check_within(a, Interval::INT.negated());
        let range = self.facts.range(a);
        let result = self.unary(Opcode::Iabs, a);
        self.ranged(result, Interval { least: 0, most: range.most.max(-range.least) })
    }

    pub(super) fn int_sign(&mut self, a: Value) -> Value {
        let (minus_one, one) = (self.int(-1), self.int(1));
        let raised = self.int_greatest(a, minus_one);
        self.int_least(raised, one)
    }

    pub(super) fn int_least(&mut self, a: Value, b: Value) -> Value {
        let (first, second) = (self.facts.range(a), self.facts.range(b));
        let result = self.binary(Opcode::Smin, a, b);
        self.ranged(
            result,
            Interval { least: first.least.min(second.least), most: first.most.min(second.most) },
        )
    }

    pub(super) fn int_greatest(&mut self, a: Value, b: Value) -> Value {
        let (first, second) = (self.facts.range(a), self.facts.range(b));
        let result = self.binary(Opcode::Smax, a, b);
        self.ranged(
            result,
            Interval { least: first.least.max(second.least), most: first.most.max(second.most) },
        )
    }

    pub(super) fn bool_to_int(&mut self, truth: Value) -> Value {
        let int = self.shared(Computation::Unary(Opcode::Uextend, truth), |body| {
            body.builder.ins().uextend(I64, truth)
        });
        self.ranged(int, Interval::new(0, 1))
    }
}
