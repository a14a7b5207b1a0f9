//! The machine stack that native code runs on.
//!
//! Code that needs little runs on its caller's stack, with no check. Recursion gets a stack of its own,
//! mapped for the call. That takes many times as long as a shallow recursion does, so code that is
//! called again and again first tries the caller's stack, if it can start over without anyone noticing.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use crate::lower::contract::StackNeed;

/// The most stack that code takes from its caller without asking how much is left.
const MAX_UNCHECKED: usize = StackNeed::FOR_IMPORTS + (16 << 10);

/// The most of its caller's stack that a recursion tries.
const MAX_TRIED: usize = 256 << 10;

/// What host functions and the output get of a stack that we map.
const FOR_HOSTS: usize = 1 << 20;

/// What earlier calls of one program have shown. Threads may race on it, which costs only time.
#[derive(Default)]
pub struct History(AtomicU8);

impl History {
    const NEVER_CALLED: u8 = 0;
    const SHALLOW: u8 = 1;
    const DEEP: u8 = 2;

    /// The bytes of the caller's stack to try. The first call tries none: it may be the only one, and
    /// long, and starting over could double its time.
    pub fn bytes_to_try(&self, need: StackNeed) -> Option<usize> {
        match self.0.load(Relaxed) {
            Self::NEVER_CALLED => self.0.store(Self::SHALLOW, Relaxed),
            Self::SHALLOW => {
                let bytes = (stacker::remaining_stack()? / 2).min(MAX_TRIED);
                return (bytes > need.fixed).then_some(bytes);
            }
            _ => {}
        }
        None
    }

    pub fn note_deep_call(&self) {
        self.0.store(Self::DEEP, Relaxed);
    }
}

#[inline]
pub fn is_small(need: StackNeed) -> bool {
    need.per_call == 0 && need.fixed <= MAX_UNCHECKED
}

/// Calls `run` on a stack that is as deep as the code wants, with the bytes that it may use.
pub fn with_enough<T>(need: StackNeed, run: impl FnOnce(usize) -> T) -> T {
    // Where the process may not map so much, take what leaves as much again for arrays.
    let mut deep = need.wanted() - need.fixed;
    while deep > FOR_HOSTS && region::alloc(2 * deep, region::Protection::READ_WRITE).is_err() {
        deep /= 2;
    }
    let bytes = need.fixed + deep;
    stacker::maybe_grow(bytes + StackNeed::FOR_IMPORTS, bytes + FOR_HOSTS, || run(bytes))
}
