//! Cuts the decoded file into chunks of whole records, which threads can work on apart.

use std::io::{self, BufRead};

use sdtc_text::DecodeError;

use super::record::{OpenQuote, Records, count_lines};
use crate::failure::{Failure, Outcome};

/// The size of a chunk, and of the start of the file by which its layout is judged.
const CHUNK_BYTES: usize = 256 << 10;

/// The longest row. Without a limit, one quote that is never closed would take all memory.
const MAX_ROW_BYTES: usize = 16 << 20;

/// Whole records, with a line end after the last.
pub struct Chunk {
    pub text: String,
    /// The number of its first line in the file.
    pub line: u64,
}

impl Chunk {
    pub fn line_at(&self, offset: usize) -> u64 {
        self.line + count_lines(&self.text[..offset])
    }
}

pub struct Chunks<R> {
    /// What messages call the file.
    name: String,
    /// Gives whole characters of UTF-8.
    reader: R,
    /// Read, and not handed out yet.
    pending: Chunk,
    /// What follows `pending`, once the reader is at its end.
    end: Option<io::Result<()>>,
}

impl<R: BufRead> Chunks<R> {
    pub fn new(name: String, reader: R) -> Self {
        Self { name, reader, pending: Chunk { text: String::new(), line: 1 }, end: None }
    }

    /// The whole lines at the front: two at least, unless the file or the size limit has no more.
    pub fn peek(&mut self) -> Outcome<&str> {
        let mut size = CHUNK_BYTES;
        loop {
            self.fill(size);
            let enough = if self.pending.text.len() < MAX_ROW_BYTES { 2 } else { 1 };
            if count_lines(self.whole_lines()) >= enough || self.is_finished()? {
                return Ok(self.whole_lines());
            }
            size = self.grown(None)?;
        }
    }

    /// The number of the line at the front.
    pub fn line(&self) -> u64 {
        self.pending.line
    }

    /// Drops lines, whatever is in them, until this one is at the front or the file ends.
    pub fn skip_to(&mut self, line: u64) -> Outcome {
        while self.line() < line && !self.peek()?.is_empty() {
            let text = self.whole_lines();
            let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
            let wanted = usize::try_from(line - self.line()).unwrap_or(usize::MAX);
            self.take(ends.take(wanted).last().map_or(0, |(at, _)| at + 1));
        }
        Ok(())
    }

    /// Takes so many bytes from the front.
    pub fn take(&mut self, length: usize) -> Chunk {
        let mut rest = String::with_capacity(2 * CHUNK_BYTES);
        rest.push_str(&self.pending.text[length..]);
        self.pending.text.truncate(length);
        let rest = Chunk { text: rest, line: self.pending.line_at(length) };
        std::mem::replace(&mut self.pending, rest)
    }

    pub fn next(&mut self, separator: u8) -> Outcome<Option<Chunk>> {
        let mut size = CHUNK_BYTES;
        loop {
            self.fill(size);
            let (length, open) = whole_records(self.whole_lines(), separator);
            if length > 0 {
                return Ok(Some(self.take(length)));
            }
            if self.is_finished()? {
                return open.map_or(Ok(None), |open| Err(self.unclosed(open, "")));
            }
            size = self.grown(open)?;
        }
    }

    fn fill(&mut self, size: usize) {
        let text = &mut self.pending.text;
        while text.len() < size && self.end.is_none() {
            match self.reader.fill_buf() {
                Ok([]) => {
                    if !text.is_empty() && !text.ends_with('\n') {
                        text.push('\n');
                    }
                    self.end = Some(Ok(()));
                }
                Ok(bytes) => {
                    let length = bytes.len();
                    text.push_str(str::from_utf8(bytes).expect("the decoder gives whole characters"));
                    self.reader.consume(length);
                }
                Err(error) => self.end = Some(Err(error)),
            }
        }
    }

    /// A CR at the very end is left out, since an LF may follow.
    fn whole_lines(&self) -> &str {
        let text = self.pending.text.strip_suffix('\r').unwrap_or(&self.pending.text);
        &text[..memchr::memrchr2(b'\n', b'\r', text.as_bytes()).map_or(0, |at| at + 1)]
    }

    /// Whether all of the file is read; an error if the rest cannot be.
    fn is_finished(&self) -> Outcome<bool> {
        let Some(Err(error)) = &self.end else { return Ok(self.end.is_some()) };
        if error.kind() != io::ErrorKind::InvalidData {
            return Err(Failure::unreadable(self.name.as_ref(), error));
        }
        let line = self.pending.line_at(self.pending.text.len());
        let help = match error.get_ref().and_then(|cause| cause.downcast_ref()) {
            Some(DecodeError::Binary(_)) => "save the table as CSV, or unpack it",
            Some(DecodeError::UnmarkedUtf16(_)) => "or give `--encoding utf-16le` or `--encoding utf-16be`",
            _ => "if it is a table in another encoding, name that, as in `--encoding windows-1252`",
        };
        Err(Failure::invalid(format!("{}, line {line}: {error}", self.name)).help(help))
    }

    /// How much to read, now that what is pending has turned out too short for a row.
    fn grown(&self, open: Option<OpenQuote>) -> Outcome<usize> {
        if self.pending.text.len() < MAX_ROW_BYTES {
            return Ok(MAX_ROW_BYTES.min(2 * self.pending.text.len()));
        }
        let limit = format!("the row size limit of {} MiB", MAX_ROW_BYTES >> 20);
        Err(match open {
            Some(open) => self.unclosed(open, &format!(" within {limit}")),
            None => {
                let line = self.pending.line_at(self.whole_lines().len());
                Failure::invalid(format!("{}, line {line}: the row is longer than {limit}", self.name))
            }
        })
    }

    fn unclosed(&self, OpenQuote(offset): OpenQuote, within: &str) -> Failure {
        unclosed_quote(&self.name, self.pending.line_at(offset), within)
    }
}

pub fn unclosed_quote(file: &str, line: u64, within: &str) -> Failure {
    Failure::invalid(format!("{file}, line {line}: a quote opens a cell and is not closed{within}"))
        .help("end the cell with `\"`, and write a quote inside it as `\"\"`")
}

/// The length of the records that are complete in these lines, and what keeps the next from being so.
fn whole_records(lines: &str, separator: u8) -> (usize, Option<OpenQuote>) {
    if memchr::memchr(b'"', lines.as_bytes()).is_none() {
        return (lines.len(), None);
    }
    let mut records = Records::new(lines, separator);
    loop {
        match records.advance() {
            Ok(true) => {}
            end => return (records.position(), end.err()),
        }
    }
}
