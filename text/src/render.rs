//! Draws diagnostics with ariadne.

use ariadne::{Config, IndexType, Report, ReportKind, Source};

use crate::Diagnostic;

/// Whether drawn text has terminal colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Plain,
    Ansi,
}

/// Draws the diagnostics of the text `source`, which is called `name`.
pub fn render(diagnostics: &[Diagnostic], name: &str, source: &str, colour: Colour) -> String {
    let config = Config::new().with_color(colour == Colour::Ansi).with_index_type(IndexType::Byte);
    let mut cache = (name, Source::from(source));
    let mut drawn = Vec::new();
    for diagnostic in diagnostics {
        let kind = if diagnostic.is_error() { ReportKind::Error } else { ReportKind::Warning };
        let place = diagnostic.span().unwrap_or_default().range();
        let mut report =
            Report::build(kind, (name, place)).with_config(config).with_message(&diagnostic.message);
        for label in &diagnostic.labels {
            report.add_label(ariadne::Label::new((name, label.span.range())).with_message(&label.text));
        }
        report.with_notes(&diagnostic.notes);
        report.with_helps(&diagnostic.help);
        report.finish().write(&mut cache, &mut drawn).expect("writing to memory cannot fail");
    }
    String::from_utf8_lossy(&drawn).into_owned()
}
