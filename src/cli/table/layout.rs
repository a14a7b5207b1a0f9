//! Finds a file's separator, header and decimal sign, from its start.
//!
//! Each separator is tried. The best evidence for a separator and a header is that the names in
//! the formulas turn up as its cells; the next best, that the rows below are as wide as it is.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::io::BufRead;

use sdtc_text::composed;

use super::chunks::Chunks;
use super::number::{Decimal, Style};
use super::record::{MAX_COLUMNS, Records, count_lines};
use super::{Dialect, quoted};
use crate::failure::{Failure, Outcome};
use crate::terminal;

pub const SEPARATORS: [u8; 4] = *b",;\t|";

/// The records among which the header is looked for.
const SAMPLE_ROWS: usize = 200;

pub struct Layout {
    /// What messages call the file.
    pub file: String,
    pub separator: u8,
    /// The header as it is written, and the number of its line.
    pub header: String,
    pub header_line: u64,
    /// The header's cells, as formulas spell them.
    pub names: Vec<String>,
    pub style: Style,
}

impl Layout {
    /// Reads up to the end of the header. `wanted` has the names that the formulas use.
    pub fn read(
        file: &str,
        chunks: &mut Chunks<impl BufRead>,
        dialect: &Dialect,
        wanted: &HashSet<String>,
    ) -> Outcome<Self> {
        let announced = announced_separator(chunks.peek()?);
        chunks.skip_to(dialect.header_line.unwrap_or(if announced.is_some() { 2 } else { 1 }))?;
        let first_line = chunks.line();
        let text = chunks.peek()?;
        let separators = match (dialect.separator.or(announced), dialect.decimal) {
            (Some(separator), _) => vec![separator],
            // The first wins where there is only one column.
            (None, Some(Decimal::Comma)) => b";,\t|".to_vec(),
            (None, _) => SEPARATORS.to_vec(),
        };
        let read = |separator| Reading::new(text, separator, wanted, dialect.header_line.is_some());
        let Some(Reading { separator, header, skips_text, .. }) =
            best(file, separators.into_iter().filter_map(read))?
        else {
            // A quote that is never closed hides the header; the reader says where it is.
            while chunks.next(SEPARATORS[0])?.is_some() {}
            let cause = dialect.header_line.map_or(": it is empty".to_owned(), |line| {
                format!(" at line {line}: it is empty from there on")
            });
            return Err(Failure::invalid(format!("{file} has no header{cause}"))
                .help("a table starts with a row of column names; `--header-line` says where"));
        };
        let header_line = first_line + count_lines(&text[..header.start]);
        if header.cells.len() > MAX_COLUMNS {
            return Err(too_wide(file, header_line));
        }
        if skips_text {
            terminal::warn(format!(
                "{file}: line {header_line} is taken as the header and the text above it is left out; \
                 `--header-line` chooses the line"
            ));
        }
        let style = match dialect.decimal {
            Some(decimal) => Style { decimal, grouped: true },
            None => {
                let used: Vec<bool> = header.cells.iter().map(|name| wanted.contains(name)).collect();
                let body = &text[header.end..];
                style(body, separator, &used).map_err(|Doubt { offset, column, cell }| {
                    let line = first_line + count_lines(&text[..header.end + offset]);
                    doubtful_sign(&place(file, line, &header.cells, column), &cell)
                })?
            }
        };
        let layout = Self {
            file: file.to_owned(),
            separator,
            header: header.written.to_owned(),
            header_line,
            names: header.cells,
            style,
        };
        let length = header.end;
        chunks.take(length);
        Ok(layout)
    }

    /// The words that say where a cell is.
    pub fn place(&self, line: u64, column: usize) -> String {
        place(&self.file, line, &self.names, column)
    }
}

pub fn too_wide(file: &str, line: u64) -> Failure {
    Failure::invalid(format!(
        "{file}, line {line}: the row has more cells than the column limit of {MAX_COLUMNS}"
    ))
}

fn place(file: &str, line: u64, names: &[String], column: usize) -> String {
    format!("{file}, line {line}, column {} ({})", column + 1, quoted(&names[column]))
}

/// The separator in a first line such as `sep=;`, which Excel reads.
fn announced_separator(text: &str) -> Option<u8> {
    match text.trim_start_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'"' | b'\r' | b'\n', ..] if can_separate(*separator) => {
            Some(*separator)
        }
        _ => None,
    }
}

/// Whether a character can stand between cells, and is no part of a result.
pub fn can_separate(byte: u8) -> bool {
    byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"\"'.+-\r\n".contains(&byte)
}

/// A record near the start of the file.
struct Row<'a> {
    cells: Vec<String>,
    written: &'a str,
    start: usize,
    end: usize,
}

impl Row<'_> {
    /// The cells up to the last that is not empty.
    fn reach(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| {
            cell.contains(|c: char| c.is_ascii_digit())
                && Decimal::BOTH.iter().any(|decimal| decimal.read(cell).is_some())
        })
    }

    fn matches(&self, wanted: &HashSet<String>) -> usize {
        self.cells.iter().filter(|&cell| wanted.contains(cell)).collect::<HashSet<_>>().len()
    }
}

/// The start of the file, as it looks with one separator.
struct Reading<'a> {
    separator: u8,
    header: Row<'a>,
    skips_text: bool,
    evidence: Evidence,
}

/// What speaks for a reading, the weightiest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    names_found: usize,
    has_columns: bool,
    /// Of the rows below the header, the percentage that is as wide as it.
    regularity: usize,
}

impl<'a> Reading<'a> {
    fn new(text: &'a str, separator: u8, wanted: &HashSet<String>, starts_with_header: bool) -> Option<Self> {
        let mut records = Records::new(text, separator);
        let mut rows = Vec::new();
        while rows.len() < SAMPLE_ROWS && records.advance() == Ok(true) {
            let cells = records.cells().map(|cell| name_of(cell, wanted)).collect();
            let written = records.written(records.width());
            rows.push(Row { cells, written, start: records.offset(0), end: records.position() });
        }
        let index = if starts_with_header { 0 } else { find_header(&rows, wanted) };
        let mut rows = rows.into_iter().skip(index);
        let (header, below) = (rows.next()?, rows.len());
        let regular = rows.filter(|row| row.cells.len() == header.cells.len()).count();
        let evidence = Evidence {
            names_found: header.matches(wanted),
            has_columns: header.cells.len() > 1,
            regularity: if header.cells.len() > 1 {
                (100 * regular).checked_div(below).unwrap_or(100)
            } else {
                0
            },
        };
        Some(Self { separator, header, skips_text: index > 0, evidence })
    }
}

/// A cell as a formula would name it. Spreadsheets wrap headings and put no-break spaces in them,
/// so any white space is one plain space, unless a formula spells the name exactly.
fn name_of(cell: &str, wanted: &HashSet<String>) -> String {
    let exact = composed(cell).into_owned();
    if wanted.contains(&exact) { exact } else { exact.split_whitespace().collect::<Vec<_>>().join(" ") }
}

fn find_header(rows: &[Row], wanted: &HashSet<String>) -> usize {
    let mut reaches = BTreeMap::new();
    for row in rows {
        *reaches.entry(row.reach()).or_insert(0) += 1;
    }
    let usual = reaches.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(reach, _)| reach);
    let mut fullest_above = 0;
    let candidates = rows.iter().enumerate().filter_map(|(index, row)| {
        let (matches, is_text) = (row.matches(wanted), !row.has_number());
        // Titles and notes fill fewer cells than the header. Only its names can overrule that.
        let is_fuller = row.filled() > fullest_above;
        fullest_above = fullest_above.max(row.filled());
        let is_likely = match matches {
            0 => index == 0 || is_fuller && is_text,
            _ => is_fuller || is_text && matches == wanted.len(),
        };
        is_likely.then_some((matches, row.reach() >= usual, Reverse(index)))
    });
    candidates.max().map_or(0, |(.., Reverse(index))| index)
}

/// The reading with the most evidence. Two that split the header equally well are an error.
fn best<'a>(file: &str, readings: impl Iterator<Item = Reading<'a>>) -> Outcome<Option<Reading<'a>>> {
    let mut readings: Vec<_> = readings.collect();
    readings.sort_by_key(|reading| Reverse(reading.evidence));
    if let [first, second, ..] = &readings[..]
        && first.evidence == second.evidence
        && first.evidence.has_columns
    {
        let [one, other] = [first, second].map(|reading| match reading.separator {
            b'\t' => "tab".to_owned(),
            separator => format!("'{}'", char::from(separator)),
        });
        return Err(Failure::invalid(format!("{file}: the separator may be {one} or {other}"))
            .help(format!("say which, with `--separator {one}` or `--separator {other}`")));
    }
    Ok(readings.into_iter().next())
}

/// A cell such as `1,234`, which is a number with either decimal sign.
struct Doubt {
    offset: usize,
    column: usize,
    cell: String,
}

/// Follows the first cell that is a number with only one of the signs, best in a `used` column.
fn style(body: &str, separator: u8, used: &[bool]) -> Result<Style, Doubt> {
    let customary = if separator == b';' { Decimal::Comma } else { Decimal::Point };
    let (mut in_used, mut elsewhere, mut doubt, mut has_customary) = (None, None, None, false);
    let mut grouped = Vec::new();
    let mut records = Records::new(body, separator);
    while records.advance() == Ok(true) {
        for ((column, cell), &is_used) in records.cells().enumerate().zip(used) {
            match Decimal::BOTH.map(|decimal| cell.contains(['.', ',']).then(|| decimal.read(cell)).flatten())
            {
                [None, None] => {}
                [Some(_), Some(_)] if !is_used => {}
                [Some(_), Some(_)] if !customary.is_grouped(cell) => has_customary = true,
                [Some(_), Some(_)] => {
                    doubt.get_or_insert_with(|| Doubt {
                        offset: records.offset(column),
                        column,
                        cell: cell.into(),
                    });
                }
                [point, _] => {
                    let decimal = if point.is_some() { Decimal::Point } else { Decimal::Comma };
                    if is_used { &mut in_used } else { &mut elsewhere }.get_or_insert(decimal);
                    if is_used && decimal.is_grouped(cell) && !grouped.contains(&decimal) {
                        grouped.push(decimal);
                    }
                }
            }
        }
    }
    // Between commas, a quoted `1,2` that no formula reads is more likely a list than a number.
    let elsewhere = elsewhere.filter(|_| separator != b',' && !has_customary);
    match (in_used.or(elsewhere), doubt) {
        (Some(decimal), _) => Ok(Style { decimal, grouped: grouped.contains(&decimal) }),
        (None, None) => Ok(Style { decimal: customary, grouped: false }),
        (None, Some(doubt)) => Err(doubt),
    }
}

fn doubtful_sign(place: &str, cell: &str) -> Failure {
    let [point, comma] = Decimal::BOTH.map(|decimal| decimal.read(cell).unwrap_or(f64::NAN));
    Failure::invalid(format!("{place}: the decimal sign is ambiguous in {}", quoted(cell)))
        .help(format!("it is {point} with `--decimal point`, and {comma} with `--decimal comma`"))
}
