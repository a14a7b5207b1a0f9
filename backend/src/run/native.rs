//! A program's code in this process, and the calls of its entries.

use std::io::Write;

use sdtc_translate::code::{Fault, FaultKind, FunctionId, Program};

use super::runtime::{Memory, Runtime};
use super::stack::{self, History};
use crate::jit::{Code, Jit};
use crate::lower::contract::{Entry, Site, StackNeed};
use crate::lower::{Effects, Request, lower};
use crate::{CompileError, isa};

pub struct Native {
    pub main: Callable,
    /// Those of `main`.
    pub effects: Effects,
    pub state_bytes: usize,
    exports: Vec<(FunctionId, Callable)>,
    sites: Vec<Site>,
    history: History,
    _code: Code,
}

/// An entry, and what its caller has to know of it.
#[derive(Clone, Copy)]
pub struct Callable {
    pub entry: Entry,
    stack: StackNeed,
    /// Whether a call that is given up leaves no trace.
    repeatable: bool,
}

impl Native {
    pub fn new(program: &Program, request: Request) -> Result<Self, CompileError> {
        isa::with_stack(|| {
            let mut jit = Jit::new(expected_bytes(program))?;
            let lowered = lower(&mut jit.module, program, request)?;
            let code = jit.finish()?;
            let callable = |function, id| {
                let effects = lowered.effects[function];
                let per_call = if effects.recurses { lowered.stack.per_call } else { 0 };
                // All that the main function writes, it has made itself.
                let writes =
                    function != FunctionId::MAIN && (effects.writes_outer || effects.writes_elements);
                Callable {
                    // SAFETY: an entry is compiled with this signature.
                    entry: unsafe { std::mem::transmute::<*const u8, Entry>(code.address(id)) },
                    stack: StackNeed { per_call, ..lowered.stack },
                    repeatable: !(writes || effects.reaches_outside),
                }
            };
            Ok(Self {
                main: callable(FunctionId::MAIN, lowered.main),
                state_bytes: lowered.state_bytes,
                exports: lowered
                    .exports
                    .iter()
                    .map(|&(function, id)| (function, callable(function, id)))
                    .collect(),
                sites: lowered.sites,
                effects: lowered.effects[FunctionId::MAIN],
                history: History::default(),
                _code: code,
            })
        })
    }

    /// Whether `main` may be called on any stack, and needs a state only if it fails.
    #[inline]
    pub fn is_plain(&self) -> bool {
        !(self.effects.uses_state || self.effects.recurses) && stack::is_small(self.main.stack)
    }

    pub fn export(&self, function: FunctionId) -> Option<Callable> {
        let index = self.exports.binary_search_by_key(&function, |&(function, _)| function).ok()?;
        Some(self.exports[index].1)
    }

    /// Calls an entry, and gives the bits of its result.
    ///
    /// # Safety
    /// The entry and the program are this code's, the words are those that the entry takes, and the
    /// memory has `state_bytes` and is prepared with all the inputs. For an export, it has run `main`.
    #[inline]
    pub unsafe fn call(
        &self,
        callable: Callable,
        words: &[u64],
        memory: &mut Memory,
        program: &Program,
        out: &mut dyn Write,
    ) -> Result<u64, Fault> {
        let Callable { entry, stack: need, repeatable } = callable;
        let mut call = |memory: &mut Memory, stack_bytes| {
            let mut runtime = Runtime::new(program, out);
            let state = memory.state();
            (state.fault, state.room, state.runtime) = (0, need.room(stack_bytes), (&raw mut runtime).cast());
            // SAFETY: the caller vouches for the words and the memory, and the room fits the stack.
            let bits = unsafe { entry(words.as_ptr(), memory.as_ptr()) }.to_bits();
            let state = memory.state();
            let Some(index) = state.fault.checked_sub(1) else { return Ok(bits) };
            let Site { kind, span } = self.sites[index as usize];
            Err(Fault { kind: kind.fault(state.details).unwrap_or_else(|| runtime.into_failure()), span })
        };
        if stack::is_small(need) {
            return call(memory, need.fixed);
        }
        if repeatable && let Some(bytes) = self.history.bytes_to_try(need) {
            let (arrays, steps) = (memory.state().arrays, memory.state().steps);
            match call(memory, bytes) {
                Err(Fault { kind: FaultKind::StackFull, .. }) => self.history.note_deep_call(),
                result => return result,
            }
            memory.free_arrays_after(arrays);
            memory.state().steps = steps;
        }
        stack::with_enough(need, |bytes| call(memory, bytes))
    }
}

/// A guess at the size of the code after the first function; pages that it does not fill cost nothing.
fn expected_bytes(program: &Program) -> usize {
    const BYTES_PER_INSTRUCTION: usize = 64;
    const ONE_FUNCTION: usize = 1000;
    let instructions: usize = program.functions.values().map(|function| function.code.len()).sum();
    let is_one_function = program.functions.len() == 1 && instructions <= ONE_FUNCTION;
    if is_one_function { 0 } else { instructions * BYTES_PER_INSTRUCTION }
}
