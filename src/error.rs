//! The library's one error type.

use std::fmt;
use std::sync::Arc;

use sdtc_text::Colour;
use sdtc_translate::code::Fault;

use crate::diagnostic::{self, Diagnostic, Source};

/// Why there is no result. It displays on one line; [`render`](Self::render) gives the full story.
///
/// ```
/// use sdtc::ErrorKind;
///
/// let error = sdtc::eval("let n = 0;\n1 // n", &[]).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Runtime);
/// assert_eq!(error.diagnostics()[0].code(), "division-by-zero");
/// assert!(error.to_string().starts_with("<text>:2:"));
/// assert!(error.render().contains("1 // n"));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

/// Boxed, so that a `Result` with a float fits in two registers.
#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
    row: Option<usize>,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text has errors: of syntax, names or types, or it is past a size limit.
    Source,
    /// The call does not fit the program: a wrong count, type, length or name.
    Usage,
    /// The program failed while it ran, or reached a limit.
    Runtime,
    /// This machine cannot make or run native code.
    Platform,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// At least one error, and any warnings, in the order of their places.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// The index of the first row that failed, if the formula ran over columns.
    pub fn row(&self) -> Option<usize> {
        self.0.row
    }

    /// Draws every diagnostic with its source lines, as the command does.
    pub fn render(&self) -> String {
        diagnostic::render(self.diagnostics(), Colour::Plain)
    }

    /// As [`render`](Self::render), with a terminal's colours.
    pub fn render_ansi(&self) -> String {
        diagnostic::render(self.diagnostics(), Colour::Ansi)
    }

    fn new(kind: ErrorKind, source: &Arc<Source>, diagnostics: Vec<sdtc_text::Diagnostic>) -> Self {
        Self(Box::new(Details { kind, diagnostics: source.locate(diagnostics), row: None }))
    }

    pub(crate) fn invalid(source: &Arc<Source>, diagnostics: Vec<sdtc_text::Diagnostic>) -> Self {
        Self::new(ErrorKind::Source, source, diagnostics)
    }

    pub(crate) fn usage(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, &Arc::default(), vec![sdtc_text::Diagnostic::error(code, message)])
    }

    pub(crate) fn no_value() -> Self {
        let diagnostic = sdtc_text::Diagnostic::error("no-value", "the program has no value")
            .help("end it with an expression, and no `;` after that");
        Self::invalid(&Arc::default(), vec![diagnostic])
    }

    pub(crate) fn platform(error: sdtc_backend::CompileError) -> Self {
        let diagnostic = sdtc_text::Diagnostic::error("no-native-code", error.to_string());
        Self::new(ErrorKind::Platform, &Arc::default(), vec![diagnostic])
    }

    pub(crate) fn fault(source: &Arc<Source>, fault: &Fault) -> Self {
        Self::new(ErrorKind::Runtime, source, vec![fault.diagnostic()])
    }

    pub(crate) fn fault_in_row(source: &Arc<Source>, fault: &Fault, row: usize) -> Self {
        let diagnostic = fault.diagnostic().note(format!("in the row at index {row}"));
        Self::new(ErrorKind::Runtime, source, vec![diagnostic]).in_row(row)
    }

    pub(crate) fn in_row(mut self, row: usize) -> Self {
        self.0.row = Some(row);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut errors = self.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
        if let Some(first) = errors.next() {
            write!(f, "{first}")?;
        }
        if let Some(row) = self.row() {
            write!(f, ", in row {row}")?;
        }
        match errors.count() {
            0 => Ok(()),
            more => write!(f, " (and {more} more)"),
        }
    }
}

impl std::error::Error for Error {}
