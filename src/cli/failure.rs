//! How a command ends when it cannot do its work.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use sdtc_text::Diagnostic;

use crate::terminal;

pub type Outcome<T = ()> = Result<T, Failure>;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done = 0,
    /// The input has errors, or is past a size limit.
    Invalid = 1,
    /// Wrong usage, or a file or tool cannot be reached.
    Usage = 2,
    /// A run-time error.
    Fault = 3,
}

/// An exit code, and what is still to be said about it.
#[derive(Debug)]
pub struct Failure {
    exit: Exit,
    message: Option<Box<Diagnostic>>,
}

impl Failure {
    pub fn new(exit: Exit, message: impl Into<String>) -> Self {
        Self { exit, message: Some(Box::new(Diagnostic::error("command", message))) }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(Exit::Invalid, message)
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(Exit::Usage, message)
    }

    /// A failure whose cause is on standard error already.
    pub fn reported(exit: Exit) -> Self {
        Self { exit, message: None }
    }

    pub fn unreadable(path: &Path, error: &io::Error) -> Self {
        Self::usage(format!("cannot read {}: {}", path.display(), cause(error)))
    }

    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        if let Some(message) = &mut self.message {
            message.help = Some(help.into());
        }
        self
    }

    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        if let Some(message) = &mut self.message {
            message.notes.push(note.into());
        }
        self
    }

    /// Writes the message, if there is one.
    pub fn report(self) -> Exit {
        if let Some(message) = self.message {
            terminal::report(&[*message], "", "");
        }
        self.exit
    }
}

/// For errors of [`Output`](crate::output::Output), which name their file. A reader that has seen
/// enough and closed the pipe is no fault.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::reported(Exit::Done),
            _ => Self::usage(cause(&error)),
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// The system's words for an error, without its number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}
