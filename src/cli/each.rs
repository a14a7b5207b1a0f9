//! Does one job on a whole source or, with `--lines`, on each of its lines.

use std::io::{self, Write};

use sdtc_text::{Diagnostic, MAX_DIAGNOSTICS, Renderer, Span};
use sdtc_translate::code::{Fault, FaultKind};

use crate::failure::{Exit, Failure, Outcome};
use crate::output::Output;
use crate::source::{SizeLimit, Source, SourceArgs};
use crate::terminal;

#[derive(clap::Args)]
pub struct Programs {
    #[command(flatten)]
    source: SourceArgs,
    /// Take each line as a program of its own, and print one line for it: its output, or `error`
    #[arg(long)]
    pub lines: bool,
}

/// Why a job gave up on one program.
pub enum Stop {
    Invalid(Vec<Diagnostic>),
    Fault(Fault),
    /// No other program would fare better.
    Fatal(Failure),
}

/// Draws the diagnostics of programs that lie in one source.
pub struct Reporter<'a> {
    source: &'a Source,
    /// Made on first use, since it reads all of the source.
    renderer: Option<Renderer<'a>>,
    /// Where the present program starts in the source.
    offset: u32,
    /// How many more diagnostics may be drawn; `None` once the user is told of the limit.
    allowance: Option<usize>,
}

impl Programs {
    /// `job` gets a program's text, and writes whole lines.
    pub fn each(&self, job: impl Fn(&str, &mut dyn Write, &mut Reporter) -> Result<(), Stop>) -> Outcome {
        let source = self.source.read()?;
        // A whole program has a limit of its own on diagnostics.
        let allowance = Some(if self.lines { MAX_DIAGNOSTICS } else { usize::MAX });
        let mut reporter = Reporter { source: &source, renderer: None, offset: 0, allowance };
        let mut out = Output::stdout();
        if !self.lines {
            let result = job(&source.text, &mut out, &mut reporter);
            // What the program printed comes before its error.
            out.finish()?;
            return result.or_else(|stop| Err(Failure::reported(reporter.stop(stop)?)));
        }
        let mut worst: Option<Exit> = None;
        for (offset, text) in program_lines(&source.text) {
            reporter.offset = offset;
            let mut line = OneLine::default();
            if let Err(stop) = job(text, &mut line, &mut reporter) {
                out.flush()?;
                let exit = reporter.stop(stop)?;
                worst = Some(worst.map_or(exit, |worst| worst.min(exit)));
                line.0 = b"error".into();
            }
            out.write_all(line.0.strip_suffix(b" ").unwrap_or(&line.0))?;
            out.write_all(b"\n")?;
        }
        out.finish()?;
        worst.map_or(Ok(()), |exit| Err(Failure::reported(exit)))
    }
}

/// The lines that are neither blank nor a comment, each with its offset.
fn program_lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    let lines = text.split('\n').scan(0, |next, line| {
        let offset = *next;
        *next += line.len() as u32 + 1;
        Some((offset, line))
    });
    lines.filter(|(_, line)| !matches!(line.trim_start().chars().next(), None | Some('#')))
}

impl Reporter<'_> {
    pub fn report(&mut self, diagnostics: Vec<Diagnostic>) {
        for mut diagnostic in diagnostics {
            let Some(allowance) = self.allowance else { return };
            self.allowance = allowance.checked_sub(1);
            if allowance == 0 {
                return terminal::warn(format!(
                    "the limit of {MAX_DIAGNOSTICS} diagnostics is reached; no more are shown"
                ));
            }
            for label in &mut diagnostic.labels {
                label.span = Span::new(label.span.start + self.offset, label.span.end + self.offset);
            }
            let Source { name, text, .. } = self.source;
            let renderer = self.renderer.get_or_insert_with(|| Renderer::new(name, text, terminal::colour()));
            terminal::write(&renderer.render(&diagnostic));
        }
    }

    fn stop(&mut self, stop: Stop) -> Outcome<Exit> {
        let (exit, diagnostics) = match stop {
            Stop::Invalid(diagnostics) => (Exit::Invalid, diagnostics),
            Stop::Fault(fault) => (Exit::Fault, vec![diagnose(&fault)?]),
            Stop::Fatal(failure) => return Err(failure),
        };
        self.report(diagnostics);
        Ok(exit)
    }
}

/// A run-time error as the command words it. An output that cannot be written is not the
/// program's fault, and ends the command.
pub fn diagnose(fault: &Fault) -> Outcome<Diagnostic> {
    Ok(match fault.kind {
        FaultKind::Output(io::ErrorKind::FileTooLarge) => fault
            .diagnostic()
            .note(format!("with --lines, a line prints at most {} MiB", OneLine::MAX_BYTES >> 20)),
        FaultKind::Output(kind) => return Err(io::Error::new(kind, fault.kind.to_string()).into()),
        FaultKind::StepLimit => fault.diagnostic().help("--max-steps sets the limit"),
        FaultKind::MemoryLimit => fault.diagnostic().help("--max-memory sets the limit"),
        _ => fault.diagnostic(),
    })
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Fatal(error.into())
    }
}

/// One program's output with spaces for its line ends, held back until the program has succeeded.
#[derive(Default)]
struct OneLine(Vec<u8>);

impl OneLine {
    const MAX_BYTES: usize = 4 * SizeLimit::SOURCE.bytes;
}

impl Write for OneLine {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > Self::MAX_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.extend(bytes.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
