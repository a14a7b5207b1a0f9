//! The layout of the context that C passes to each function. `c/common.h` and `header.rs` have
//! its other side. All targets have 64-bit pointers, which are `u64` here.

use std::mem::offset_of;

/// The start of a context. The inputs follow it, then [`Own`], then the program's `State`.
#[repr(C)]
pub(super) struct Context {
    pub error: Error,
    pub output: Output,
    pub stack_bytes: u64,
}

#[repr(C)]
pub(super) struct Error {
    pub code: u32,
    pub line: u32,
    pub column: u32,
    pub file: u64,
    pub format: u64,
    pub help: u64,
    pub details: [u64; 2],
}

#[repr(C)]
pub(super) struct Output {
    write: u64,
    user: u64,
    pub print: u64,
}

#[repr(C)]
struct Own {
    /// Whether the top-level statements have run to their end.
    has_run: u64,
    /// The newest array that is older than the present call.
    kept_arrays: u64,
}

/// What a function returns: the `SDTC_` constants.
#[derive(Clone, Copy)]
pub(super) enum Code {
    Overflow = 1,
    DivisionByZero = 2,
    NoInt = 3,
    IndexOutOfBounds = 4,
    NegativeLength = 5,
    OutOfMemory = 6,
    StackFull = 7,
    StepLimit = 8,
    MemoryLimit = 9,
    Output = 10,
    NotRun = 11,
}

/// The offsets, from a context's start, that depend on the program.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub input_count: usize,
    pub state_bytes: usize,
}

impl Layout {
    pub const INPUTS: usize = size_of::<Context>();

    pub fn has_run(self) -> usize {
        self.own() + offset_of!(Own, has_run)
    }

    pub fn kept_arrays(self) -> usize {
        self.own() + offset_of!(Own, kept_arrays)
    }

    pub fn state(self) -> usize {
        self.own() + size_of::<Own>()
    }

    /// The words after [`Context`].
    pub fn hidden_words(self) -> usize {
        (self.state() + self.state_bytes - Self::INPUTS).div_ceil(8)
    }

    fn own(self) -> usize {
        Self::INPUTS + 8 * self.input_count
    }
}
