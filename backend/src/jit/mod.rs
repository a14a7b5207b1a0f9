//! Native code in this process: a module to define functions in, and a handle that frees them.

mod memory;

use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, default_libcall_names};

use crate::run::runtime::import;
use crate::{CompileError, isa};

/// Functions that are being defined.
pub struct Jit {
    pub module: JITModule,
}

/// Functions that can be called for as long as this lives.
pub struct Code {
    module: JITModule,
}

impl Jit {
    /// `extra_bytes` is room for the functions after the first, which must lie near it.
    pub fn new(extra_bytes: usize) -> Result<Self, CompileError> {
        let mut builder = JITBuilder::with_isa(isa::host()?, default_libcall_names());
        builder.symbol_lookup_fn(Box::new(import));
        builder.memory_provider(Box::new(memory::CodeMemory::new(extra_bytes)));
        Ok(Self { module: JITModule::new(builder) })
    }

    /// Links the functions and makes them executable.
    pub fn finish(mut self) -> Result<Code, CompileError> {
        self.module.finalize_definitions()?;
        Ok(Code { module: self.module })
    }
}

impl Code {
    pub fn address(&self, function: FuncId) -> *const u8 {
        self.module.get_finalized_function(function)
    }
}

// SAFETY: all that a shared `Code` does is `get_finalized_function`, which only reads. The module's
// one cell, its table of symbols, is used in linking alone.
unsafe impl Sync for Code {}
