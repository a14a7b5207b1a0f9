//! The regular expressions of `%token` and `%skip`.

use regex_syntax::hir::Hir;
use sdtc_text::{Diagnostic, Span};

/// The deepest nesting in a pattern, which the libraries compile recursively.
pub const MAX_PATTERN_NESTING: u32 = 32;

/// Checks that a regular expression can be a token's pattern.
pub fn pattern(regex: &str, span: Span) -> Result<Hir, Diagnostic> {
    let invalid =
        |cause: String| Diagnostic::error("invalid-pattern", "the pattern is not valid").label(span, cause);
    let parsed = regex_syntax::ParserBuilder::new().nest_limit(MAX_PATTERN_NESTING).build().parse(regex);
    let pattern = parsed.map_err(|error| match error {
        regex_syntax::Error::Parse(error) => invalid(error.kind().to_string()),
        regex_syntax::Error::Translate(error) => invalid(error.kind().to_string()),
        other => invalid(other.to_string()),
    })?;
    if pattern.properties().minimum_len() == Some(0) {
        return Err(Diagnostic::error("empty-pattern", "the pattern matches the empty string")
            .label(span, "a token needs at least one character")
            .help("write `+` for `*`, and let a rule say that the token may be absent"));
    }
    if pattern.properties().look_set().contains_word_unicode() {
        return Err(invalid("a word boundary is not supported, and the longest match needs none".to_owned()));
    }
    Ok(pattern)
}
