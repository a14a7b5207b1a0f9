//! The limits on a source text, which bound the time and memory of its translation.

use sdtc_lexer::{Token, lex};
use sdtc_text::Diagnostic;

pub const MAX_SOURCE_BYTES: usize = 64 << 20;
/// Memory goes with the tokens rather than with the bytes.
const MAX_TOKENS: usize = 10_000_000;
/// How deep brackets of all three kinds may nest.
pub const MAX_NESTING: usize = 500_000;
/// How deep functions may nest. Reaching an outer variable takes time for each level between.
pub const MAX_FUNCTION_NESTING: u32 = 1_000;

/// Refuses the text from the byte `start` on if it is too long or too deep.
#[inline]
pub(crate) fn check(source: &str, start: usize) -> Result<(), Diagnostic> {
    if source.len() <= MAX_NESTING { Ok(()) } else { check_long(source, start) }
}

fn check_long(source: &str, start: usize) -> Result<(), Diagnostic> {
    if source.len() > MAX_SOURCE_BYTES {
        let message = format!("the program is larger than the size limit of {} MiB", MAX_SOURCE_BYTES >> 20);
        return Err(Diagnostic::error("size-limit", message));
    }
    let mut depth = 0_usize;
    for (before, lexeme) in lex(source, start).enumerate() {
        if before == MAX_TOKENS {
            let message = format!("the program is longer than the limit of {MAX_TOKENS} tokens");
            return Err(Diagnostic::error("size-limit", message).label(lexeme.span, "this one is too many"));
        }
        match lexeme.token {
            Token::OpenRound | Token::OpenSquare | Token::OpenCurly => depth += 1,
            Token::CloseRound | Token::CloseSquare | Token::CloseCurly => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_NESTING {
            let message = format!("brackets are nested deeper than the limit of {MAX_NESTING}");
            return Err(
                Diagnostic::error("nesting-limit", message).label(lexeme.span, "this one is too deep")
            );
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_are_counted_before_any_is_parsed() {
        let source = ";".repeat(MAX_TOKENS + 1);
        assert_eq!(check(&source, 1), Ok(()));
        assert!(check(&source, 0).unwrap_err().message.contains("limit of 10000000 tokens"));
    }
}
