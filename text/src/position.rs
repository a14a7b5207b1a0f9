//! From byte offsets to lines and columns.

use std::ops::Range;

use crate::Span;

/// The index keeps one position for each stretch of this many bytes.
const STRIDE: usize = 512;

/// A line and a column, both from 1. A column is one character, whatever its width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// Finds positions in a text in constant time, however long its lines are. LF, CRLF and CR each
/// end a line.
#[derive(Clone, Debug)]
pub struct LineIndex<'a> {
    text: &'a str,
    /// The length without the white space at the end.
    content: usize,
    marks: Vec<Position>,
}

impl<'a> LineIndex<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut marks = vec![Position { line: 1, column: 1 }];
        for stretch in 0..text.len() / STRIDE {
            marks.push(advance(marks[stretch], text, stretch * STRIDE..(stretch + 1) * STRIDE));
        }
        Self { text, content: text.trim_end().len(), marks }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The position of the character that holds this byte, or of the text's end.
    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let stretch = offset / STRIDE;
        advance(self.marks[stretch], self.text, stretch * STRIDE..offset)
    }

    /// The bytes that a user is shown for any span: whole characters inside the text. An empty
    /// span at the very end moves up to the last visible character, which is where the text stops
    /// for its reader.
    pub fn place(&self, span: Span) -> Range<usize> {
        let start = self.text.floor_char_boundary(span.start as usize);
        if start == self.text.len() {
            return self.content..self.content;
        }
        start..self.text.ceil_char_boundary(span.end as usize).max(start)
    }
}

fn advance(mut position: Position, text: &str, range: Range<usize>) -> Position {
    let bytes = text.as_bytes();
    for offset in range {
        match bytes[offset] {
            b'\r' if bytes.get(offset + 1) == Some(&b'\n') => {}
            b'\r' | b'\n' => position = Position { line: position.line + 1, column: 1 },
            _ => position.column += usize::from(text.is_char_boundary(offset)),
        }
    }
    position
}
