//! Where a program's `print` goes.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

type Hook = Arc<dyn Fn(&str) + Send + Sync>;

/// The host's hook, or else standard output.
#[derive(Clone, Default)]
pub(crate) struct Printer(pub Option<Hook>);

impl Printer {
    /// A stream for one run. It costs nothing until the program prints.
    #[inline]
    pub(crate) fn writer(&self) -> impl Write {
        Lines { printer: self, line: Vec::new() }
    }

    fn deliver(&self, line: &[u8]) -> io::Result<()> {
        let Some(hook) = &self.0 else { return io::stdout().write_all(line) };
        let line = String::from_utf8_lossy(line);
        catch_unwind(AssertUnwindSafe(|| hook(line.trim_end_matches('\n'))))
            .map_err(|_| io::Error::other("the print hook panicked"))
    }
}

/// Passes on whole lines, so that those of different threads do not mix.
struct Lines<'a> {
    printer: &'a Printer,
    line: Vec<u8>,
}

impl Write for Lines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                self.printer.deliver(&self.line)?;
                self.line.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
