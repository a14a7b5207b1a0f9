//! Memory for code. A page is writable until its code is linked, and executable only after that.
//!
//! Most formulas fit in one page, and mapping and unmapping it would be a good part of their cost.
//! So single pages come from a pool, which maps them in batches. That also keeps the number of the
//! process's mappings low, in whatever order formulas are dropped.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::{ModuleError, ModuleResult};
use region::{Allocation, Protection};

/// The pages that the pool maps at once, and the most free ones that keep their memory.
const BATCH: usize = 64;

/// How far apart two functions of one module may be: the reach of a relative call or address.
const REACH: usize = i32::MAX as usize;

/// The memory of one module, which is freed when this is dropped.
pub struct CodeMemory {
    extra_bytes: usize,
    runs: Vec<Run>,
    /// The bytes of the last run that are taken.
    used: usize,
}

/// Adjacent pages.
struct Run {
    start: usize,
    length: usize,
    /// `None` for a page of the pool.
    mapping: Option<Allocation>,
}

// SAFETY: a run is the only owner of its pages, and any thread may unmap them.
unsafe impl Send for Run {}

/// The addresses of single pages that hold no live code.
struct Pool {
    /// Writable, and never used.
    fresh: Vec<usize>,
    /// Used before, and so perhaps still executable.
    used: Vec<usize>,
}

fn pool() -> MutexGuard<'static, Pool> {
    static POOL: Mutex<Pool> = Mutex::new(Pool { fresh: Vec::new(), used: Vec::new() });
    POOL.lock().unwrap_or_else(PoisonError::into_inner)
}

fn map(length: usize) -> io::Result<Allocation> {
    region::alloc(length, Protection::READ_WRITE).map_err(io::Error::other)
}

impl Run {
    /// At least `length` writable bytes.
    fn new(length: usize) -> io::Result<Self> {
        let page = region::page::size();
        if length > page {
            let mapping = map(length)?;
            let start = mapping.as_ptr::<u8>().expose_provenance();
            return Ok(Self { start, length: mapping.len(), mapping: Some(mapping) });
        }
        let mut pool = pool();
        if let Some(start) = pool.used.pop() {
            drop(pool);
            let run = Self { start, length: page, mapping: None };
            run.protect(Protection::READ_WRITE)?;
            return Ok(run);
        }
        if pool.fresh.is_empty() {
            let batch = std::mem::ManuallyDrop::new(map(BATCH * page)?);
            let first = batch.as_ptr::<u8>().expose_provenance();
            pool.fresh.extend((0..BATCH).rev().map(|index| first + index * page));
        }
        let start = pool.fresh.pop().expect("the pool was just filled");
        Ok(Self { start, length: page, mapping: None })
    }

    fn pointer(&self) -> *mut u8 {
        std::ptr::with_exposed_provenance_mut(self.start)
    }

    fn protect(&self, protection: Protection) -> io::Result<()> {
        // SAFETY: the pages are this run's, and no code in them can be running yet.
        unsafe { region::protect(self.pointer(), self.length, protection) }.map_err(io::Error::other)
    }

    fn make_executable(&self) -> io::Result<()> {
        // SAFETY: the range is mapped.
        unsafe { icache::clear_cache(self.pointer().cast(), self.length) }.map_err(io::Error::other)?;
        self.protect(Protection::READ_EXECUTE)
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        if self.mapping.is_some() {
            return;
        }
        let mut pool = pool();
        #[cfg(unix)]
        if pool.used.len() >= BATCH {
            // SAFETY: the page is still this run's, and nothing needs what it holds.
            unsafe { libc::madvise(self.pointer().cast(), self.length, libc::MADV_DONTNEED) };
        }
        pool.used.push(self.start);
    }
}

impl CodeMemory {
    pub fn new(extra_bytes: usize) -> Self {
        Self { extra_bytes, runs: Vec::new(), used: 0 }
    }
}

impl JITMemoryProvider for CodeMemory {
    fn allocate(&mut self, size: usize, align: u64, kind: JITMemoryKind) -> io::Result<*mut u8> {
        if matches!(kind, JITMemoryKind::Writable) {
            return Err(io::Error::other("code memory holds no writable data"));
        }
        let mut offset = self.used.next_multiple_of(align as usize);
        if self.runs.last().is_none_or(|run| offset + size > run.length) {
            let run = Run::new(size + self.runs.last().map_or(self.extra_bytes, |last| 2 * last.length))?;
            let span = |other: &Run| run.start.abs_diff(other.start) + run.length.max(other.length);
            if self.runs.iter().any(|other| span(other) > REACH) {
                return Err(io::Error::other("no free addresses are near the rest of the code"));
            }
            self.runs.push(run);
            offset = 0;
        }
        self.used = offset + size;
        Ok(self.runs[self.runs.len() - 1].pointer().wrapping_add(offset))
    }

    unsafe fn free_memory(&mut self) {
        self.runs.clear();
    }

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        (self.runs.iter().try_for_each(Run::make_executable))
            .and_then(|()| icache::pipeline_flush_mt().map_err(io::Error::other))
            .map_err(|err| ModuleError::Allocation { err })
    }
}
