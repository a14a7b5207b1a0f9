//! Variables and inputs.
//!
//! A variable that has a home in the state is always written there. It may be bound to registers as
//! well, which saves the loads; one without a home is only ever bound.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::Variable;
use rustc_hash::FxHashMap;
use sdtc_translate::code::{InputId, Scalar, Type, VariableId};

use super::Body;
use super::emit::TRUSTED;
use super::facts::{Computation, Interval};
use crate::lower::contract::State;
use crate::lower::plan::WORD;
use crate::lower::unit::{scalar_type, word_types};

#[derive(Clone, Copy)]
pub enum Binding {
    /// A scalar that does not change while it is bound.
    Fixed(Value),
    Array {
        address: Value,
        length: Value,
    },
    Changing(Variable),
}

#[derive(Default)]
pub struct Bindings {
    current: FxHashMap<VariableId, Binding>,
    /// Each binding that was made, with the one that it hid.
    log: Vec<(VariableId, Option<Binding>)>,
    /// The changing variables that a call may write behind their binding's back.
    cached: Vec<(VariableId, Variable)>,
}

#[derive(Clone, Copy)]
pub struct BindingsMark {
    log: usize,
    cached: usize,
}

impl Bindings {
    pub fn get(&self, variable: VariableId) -> Option<Binding> {
        self.current.get(&variable).copied()
    }

    pub fn bind(&mut self, variable: VariableId, binding: Binding) {
        self.log.push((variable, self.current.insert(variable, binding)));
    }

    pub fn mark(&self) -> BindingsMark {
        BindingsMark { log: self.log.len(), cached: self.cached.len() }
    }

    pub fn go_back(&mut self, mark: BindingsMark) {
        for (variable, hidden) in self.log.drain(mark.log..).rev() {
            match hidden {
                Some(binding) => self.current.insert(variable, binding),
                None => self.current.remove(&variable),
            };
        }
        self.cached.truncate(mark.cached);
    }
}

impl Body<'_, '_> {
    /// Whether the variable gets other values after its first.
    pub(super) fn changes(&self, variable: VariableId) -> bool {
        let variable = &self.program.variables[variable];
        variable.assigned && matches!(variable.ty, Type::Scalar(_))
    }

    pub(super) fn init(&mut self, variable: VariableId) {
        let home = self.plan.homes[variable];
        if let Type::Array(_) = self.program.variables[variable].ty {
            let [address, length] = self.pop_array();
            if let Some(home) = home {
                self.store_state(address, home);
                self.store_state(length, home + WORD);
            }
            return self.bindings.bind(variable, Binding::Array { address, length });
        }
        let value = self.pop();
        if let Some(home) = home {
            self.store_state(value, home);
        }
        if !self.changes(variable) {
            self.bindings.bind(variable, Binding::Fixed(value));
        } else if home.is_none() {
            self.bind_changing(variable, value);
        }
    }

    fn bind_changing(&mut self, variable: VariableId, value: Value) -> Variable {
        let register = self.builder.declare_var(self.type_of(value));
        self.builder.def_var(register, value);
        self.bindings.bind(variable, Binding::Changing(register));
        register
    }

    pub(super) fn store(&mut self, variable: VariableId) {
        let value = self.pop();
        if let Some(home) = self.plan.homes[variable] {
            self.store_state(value, home);
        }
        if let Some(Binding::Changing(register)) = self.bindings.get(variable) {
            self.builder.def_var(register, value);
        }
    }

    pub(super) fn load(&mut self, variable: VariableId) {
        match self.current(variable) {
            Binding::Array { address, length } => self.push_array(address, length),
            Binding::Fixed(value) => self.push(value),
            Binding::Changing(_) => unreachable!("`current` reads the register"),
        }
    }

    /// The variable's value at this place, as a binding that does not change.
    pub(super) fn current(&mut self, variable: VariableId) -> Binding {
        match self.bindings.get(variable) {
            Some(Binding::Changing(register)) => Binding::Fixed(self.builder.use_var(register)),
            Some(binding) => binding,
            None => match self.program.variables[variable].ty {
                Type::Scalar(_) => Binding::Fixed(self.load_home(variable, 0)),
                Type::Array(_) => {
                    let length = match self.plan.lengths[variable] {
                        Some(length) => self.int(length),
                        None => self.load_home(variable, 1),
                    };
                    self.facts.narrow(length, Interval::LENGTH);
                    Binding::Array { address: self.load_home(variable, 0), length }
                }
            },
        }
    }

    fn load_home(&mut self, variable: VariableId, word: usize) -> Value {
        let declared = &self.program.variables[variable];
        let ty = word_types(declared.ty)[word];
        // Without a home, its declaration was optimised away as dead, and so this is dead too.
        let Some(home) = self.plan.homes[variable] else { return self.zero(ty) };
        if self.changes(variable) || declared.owner == self.function {
            self.load_state(ty, home + word * WORD)
        } else {
            self.load_fixed(ty, self.state(), home + word * WORD)
        }
    }

    /// Keeps a copy in a register of a changing variable that has a home.
    pub(super) fn cache(&mut self, variable: VariableId) {
        const MAX_CACHED: usize = 16;
        if self.bindings.cached.len() < MAX_CACHED {
            let value = self.load_home(variable, 0);
            let register = self.bind_changing(variable, value);
            self.bindings.cached.push((variable, register));
        }
    }

    /// Renews the copies after a call that may have written their homes.
    pub(super) fn reload_cached(&mut self) {
        for index in 0..self.bindings.cached.len() {
            let (variable, register) = self.bindings.cached[index];
            let value = self.load_home(variable, 0);
            self.builder.def_var(register, value);
        }
    }

    pub(super) fn input(&mut self, input: InputId) -> Value {
        let scalar = self.program.inputs[input].ty;
        let inputs = self
            .hidden
            .inputs
            .unwrap_or_else(|| self.load_fixed(I64, self.state(), offset_of!(State, inputs)));
        let at = input.as_u32() as usize * WORD;
        if self.unit.request.rows {
            let column = self.load_fixed(I64, inputs, at);
            self.cell(column, scalar)
        } else {
            self.load_fixed(scalar_type(scalar), inputs, at)
        }
    }

    /// The current row's input from a column of floats. The caller has checked that it fits its type.
    fn cell(&mut self, column: Value, scalar: Scalar) -> Value {
        let row =
            self.hidden.row.unwrap_or_else(|| self.load_fixed(I64, self.state(), offset_of!(State, row)));
        self.shared(Computation::Fixed(column, 0), |body| {
            let address = body.word_address(column, row);
            let float = body.builder.ins().load(F64, TRUSTED.with_readonly().with_can_move(), address, 0);
            match scalar {
                Scalar::Float => float,
                Scalar::Int => body.builder.ins().fcvt_to_sint_sat(I64, float),
                Scalar::Bool => {
                    let zero = body.float(0.0);
                    body.builder.ins().fcmp(FloatCC::NotEqual, float, zero)
                }
            }
        })
    }
}
