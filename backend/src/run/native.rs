//! A program's code in this process, and a call of it on a stack that is deep enough.

use std::io::Write;

use sdtc_translate::code::{Fault, FunctionId, Program};

use super::runtime::{Memory, Runtime};
use crate::jit::{Code, Jit};
use crate::lower::contract::{Entry, Site, StackNeed};
use crate::lower::{Request, lower};
use crate::{CompileError, isa};

/// The most stack that code takes from its caller without asking how much is left.
const MAX_UNCHECKED_STACK: usize = StackNeed::FOR_IMPORTS + (16 << 10);

/// What host functions and the output get of a stack that we make.
const STACK_FOR_HOSTS: usize = 1 << 20;

pub struct Native {
    pub main: Entry,
    pub state_bytes: usize,
    exports: Vec<(FunctionId, Entry)>,
    sites: Vec<Site>,
    stack: StackNeed,
    stateless: bool,
    _code: Code,
}

impl Native {
    pub fn new(program: &Program, request: Request) -> Result<Self, CompileError> {
        isa::with_stack(|| {
            let mut jit = Jit::new(expected_bytes(program))?;
            let lowered = lower(&mut jit.module, program, request)?;
            let code = jit.finish()?;
            // SAFETY: an entry is compiled with this signature.
            let entry = |id| unsafe { std::mem::transmute::<*const u8, Entry>(code.address(id)) };
            Ok(Self {
                main: entry(lowered.main),
                state_bytes: lowered.state_bytes,
                exports: lowered.exports.iter().map(|&(function, id)| (function, entry(id))).collect(),
                sites: lowered.sites,
                stack: lowered.stack,
                stateless: lowered.stateless,
                _code: code,
            })
        })
    }

    /// Whether `main` may be called as it is, with no state.
    #[inline]
    pub fn is_bare(&self) -> bool {
        self.stateless && self.stack.fixed <= MAX_UNCHECKED_STACK
    }

    pub fn export(&self, function: FunctionId) -> Option<Entry> {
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
        entry: Entry,
        words: &[u64],
        memory: &mut Memory,
        program: &Program,
        out: &mut dyn Write,
    ) -> Result<u64, Fault> {
        let mut runtime = Runtime::new(program, out);
        memory.state().runtime = (&raw mut runtime).cast();
        let mut call = |stack_bytes| {
            memory.state().room = self.stack.room(stack_bytes);
            // SAFETY: the caller vouches for the words and the memory, and `room` fits the stack.
            unsafe { entry(words.as_ptr(), memory.as_ptr()) }.to_bits()
        };
        let bits = if self.stack.per_call == 0 && self.stack.fixed <= MAX_UNCHECKED_STACK {
            call(self.stack.fixed)
        } else {
            let bytes = self.obtainable_stack();
            stacker::maybe_grow(bytes + StackNeed::FOR_IMPORTS, bytes + STACK_FOR_HOSTS, || call(bytes))
        };
        let state = memory.state();
        match state.fault.checked_sub(1) {
            None => Ok(bits),
            Some(index) => {
                let Site { kind, span } = self.sites[index as usize];
                Err(Fault { kind: kind.fault(state.details).unwrap_or_else(|| runtime.into_failure()), span })
            }
        }
    }

    /// As much of the wanted stack as the process may map, with as much again left for arrays.
    fn obtainable_stack(&self) -> usize {
        let mut deep = self.stack.wanted() - self.stack.fixed;
        while deep > STACK_FOR_HOSTS && region::alloc(2 * deep, region::Protection::READ_WRITE).is_err() {
            deep /= 2;
        }
        self.stack.fixed + deep
    }
}

/// A guess at the size of the code after the first function; pages that it does not fill cost nothing.
fn expected_bytes(program: &Program) -> usize {
    const BYTES_PER_INSTRUCTION: usize = 64;
    const ONE_FUNCTION: usize = 1000;
    let instructions: usize = program.functions.values().map(|function| function.code.len()).sum();
    if program.functions.len() == 1 && instructions <= ONE_FUNCTION {
        0
    } else {
        instructions * BYTES_PER_INSTRUCTION
    }
}
