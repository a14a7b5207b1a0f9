//! A look at a loop before it is lowered: which variables it uses, and which of them it changes.

use std::collections::BTreeSet;

use cranelift_codegen::ir::Value;
use rustc_hash::FxHashSet;
use sdtc_translate::code::{Arith, InputId, Instruction, Number, Op, Scalar, VariableId};

use super::Body;
use super::variables::Binding;

/// What a loop does, with the functions that may be inlined in it.
#[derive(Default)]
pub struct Survey {
    /// In the order of their first use.
    read: Vec<VariableId>,
    int_inputs: BTreeSet<InputId>,
    seen: FxHashSet<VariableId>,
    declared: FxHashSet<VariableId>,
    assigned: FxHashSet<VariableId>,
    /// Whether it calls a function that may assign to any variable with a home.
    calls_writer: bool,
    pub size: usize,
    pub has_loop: bool,
    pub may_overflow: bool,
}

impl Body<'_, '_> {
    pub(super) fn survey(&self, code: &[Instruction]) -> Survey {
        let mut survey = Survey::default();
        self.add_to_survey(&mut survey, code);
        survey
    }

    fn add_to_survey(&self, survey: &mut Survey, code: &[Instruction]) {
        survey.size += code.len();
        for instruction in code {
            match instruction.op {
                Op::Load(variable) if survey.seen.insert(variable) => survey.read.push(variable),
                Op::Input(input) if self.program.inputs[input].ty == Scalar::Int => {
                    survey.int_inputs.insert(input);
                }
                Op::Init(variable) => _ = survey.declared.insert(variable),
                Op::Store(variable) => _ = survey.assigned.insert(variable),
                Op::For(counter) => {
                    survey.declared.insert(counter);
                    survey.has_loop = true;
                }
                Op::Loop => survey.has_loop = true,
                Op::Arith(Arith::Add | Arith::Sub | Arith::Mul, Number::Int) => survey.may_overflow = true,
                Op::Call(callee) => {
                    let (function, summary) = (&self.program.functions[callee], &self.plan.functions[callee]);
                    if summary.inlinable && !summary.recursive {
                        survey.declared.extend(&function.parameters);
                        self.add_to_survey(survey, &function.code);
                    } else {
                        survey.calls_writer |= summary.effects.writes_outer;
                    }
                }
                _ => {}
            }
        }
    }

    /// Brings the variables from outside the loop into registers, and gives the scalars that it leaves alone.
    /// These keep their IR value in the loop, and with it all that is known of them.
    pub(super) fn bind_for_loop(&mut self, survey: &Survey, counter: Option<VariableId>) -> Vec<Value> {
        let mut invariants: Vec<_> = survey.int_inputs.iter().map(|&input| self.input(input)).collect();
        for &variable in &survey.read {
            if survey.declared.contains(&variable) || Some(variable) == counter {
                continue;
            }
            let exposed = survey.calls_writer && self.plan.homes[variable].is_some();
            if !(self.changes(variable) && (exposed || survey.assigned.contains(&variable))) {
                let binding = self.current(variable);
                self.bindings.bind(variable, binding);
                if let Binding::Fixed(value) = binding {
                    invariants.push(value);
                }
            } else if self.bindings.get(variable).is_none() {
                self.cache(variable);
            }
        }
        invariants
    }
}
