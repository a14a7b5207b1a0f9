//! From the bytes of a file to text, however it was saved.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::composed;

/// Why a file's bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file is marked as {0} but is not valid {0}")]
    Malformed(&'static str),
}

/// Reads UTF-8, UTF-16 with a mark, or else Windows-1252. The result has composed accents, and
/// `\n` at its line ends.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let unmarked = || (if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }, 0);
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(unmarked);
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .ok_or(DecodeError::Malformed(encoding.name()))?;
    Ok(composed(&text).replace("\r\n", "\n").replace('\r', "\n"))
}
