//! Standard error, where diagnostics and warnings go. Colour follows the terminal and `NO_COLOR`.

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use sdtc_text::{Colour, Diagnostic};

pub fn colour() -> Colour {
    match AutoStream::choice(&io::stderr()) {
        ColorChoice::Never => Colour::Plain,
        _ => Colour::Ansi,
    }
}

/// Writes text that is safe for a terminal. Unlike `eprint!` it does not panic on a closed stream.
pub fn write(text: &str) {
    // There is nowhere left to report a failure.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Draws the diagnostics of the text `source`, which is called `name`.
pub fn report(diagnostics: &[Diagnostic], name: &str, source: &str) {
    if !diagnostics.is_empty() {
        write(&sdtc_text::render(diagnostics, name, source, colour()));
    }
}

/// A warning that has no place in a source.
pub fn warn(message: impl Into<String>) {
    report(&[Diagnostic::warning("command", message)], "", "");
}
