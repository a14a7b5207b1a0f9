//! The work on one chunk: reads each row's cells, runs the formulas, and writes the row out.
//!
//! Reading and writing the numbers takes nearly all the time, so the formulas run a row at a time,
//! as the same native code that `sdtc run` would use, and give the same digits.

use std::io;

use sdtc_translate::code::{Fault, Scalar, Value};

use super::chunks::{Chunk, unclosed_quote};
use super::formulas::{Formula, Formulas};
use super::layout::{Layout, SEPARATORS, too_wide};
use super::number::Unreadable;
use super::quoted;
use super::record::{MAX_COLUMNS, OpenQuote, Records};
use crate::failure::{Exit, Failure};

/// What a spreadsheet takes for the start of a formula.
const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Short rows under a wide header can grow by any factor, so a chunk's output is cut at this size.
const OUTPUT_BYTES: usize = 8 << 20;

/// What became of a chunk.
#[derive(Default)]
pub struct Converted<'a> {
    /// The output, up to the row that failed.
    pub text: String,
    /// The line of the first row with fewer cells than the header.
    pub short_row: Option<u64>,
    pub stop: Option<Stop<'a>>,
    /// The rows that are still to do once `text` is written.
    pub rest: Option<Chunk>,
}

/// Why the work ends at a row.
pub enum Stop<'a> {
    Invalid(Failure),
    Fault { formula: &'a Formula, fault: Fault, line: u64 },
}

impl Stop<'_> {
    /// Only the first in the file is reported, so this is left to the thread that writes.
    pub fn into_failure(self, layout: &Layout) -> Failure {
        match self {
            Self::Invalid(failure) => failure,
            Self::Fault { formula, fault, line } => {
                let definition = &formula.definition;
                let within = definition
                    .name
                    .as_ref()
                    .map_or("`--where`".to_owned(), |name| format!("column {}", quoted(name)));
                let mut diagnostic = fault.diagnostic();
                diagnostic.message =
                    format!("{}, line {line}, {within}: {}", layout.file, diagnostic.message);
                definition.source.report(&[diagnostic]);
                Failure::reported(Exit::Fault)
            }
        }
    }
}

pub struct Converter<'a> {
    layout: &'a Layout,
    formulas: &'a Formulas,
    schedule: Vec<&'a Formula>,
}

/// The values of the row at hand, by slot; `None` for an empty cell.
struct Row {
    values: Vec<Option<Value>>,
    /// Room for any formula's inputs.
    inputs: Vec<u64>,
}

impl<'a> Converter<'a> {
    pub fn new(layout: &'a Layout, formulas: &'a Formulas) -> Self {
        Self { layout, formulas, schedule: formulas.schedule() }
    }

    pub fn header(&self) -> String {
        let mut header = self.layout.header.clone();
        for (name, _) in self.formulas.columns() {
            header.push(char::from(self.layout.separator));
            header.push_str(&name_cell(name, self.layout.separator));
        }
        header + "\n"
    }

    pub fn convert(&self, chunk: &Chunk) -> Converted<'a> {
        let mut converted =
            Converted { text: String::with_capacity(2 * chunk.text.len()), ..Converted::default() };
        converted.stop = self.convert_rows(chunk, &mut converted).err();
        converted
    }

    fn convert_rows(&self, chunk: &Chunk, converted: &mut Converted) -> Result<(), Stop<'a>> {
        let width = self.layout.names.len();
        let slots = width + self.formulas.all.len();
        let mut row = Row { values: vec![None; slots], inputs: vec![0; slots] };
        let mut records = Records::below_header(&chunk.text, self.layout.separator, width);
        while records.advance().expect("a chunk has whole records") {
            let line = || chunk.line_at(records.offset(0));
            if records.width() < width && converted.short_row.is_none() {
                converted.short_row = Some(line());
            }
            self.read(chunk, &records, &mut row).map_err(Stop::Invalid)?;
            if self.compute(&mut row).map_err(|(formula, fault)| Stop::Fault {
                formula,
                fault,
                line: line(),
            })? {
                self.write(&records, &row, &mut converted.text);
            }
            if converted.text.len() >= OUTPUT_BYTES {
                let done = records.position();
                converted.rest =
                    Some(Chunk { text: chunk.text[done..].to_owned(), line: chunk.line_at(done) });
                break;
            }
        }
        Ok(())
    }

    fn read(&self, chunk: &Chunk, records: &Records, row: &mut Row) -> Result<(), Failure> {
        if let Some(OpenQuote(offset)) = records.runaway_quote() {
            return Err(unclosed_quote(&self.layout.file, chunk.line_at(offset), " at the cell's end"));
        }
        if records.width() > MAX_COLUMNS {
            return Err(too_wide(&self.layout.file, chunk.line_at(records.offset(0))));
        }
        if (self.layout.names.len()..records.width()).any(|column| !records.cell(column).is_empty()) {
            return Err(self.long_row(chunk.line_at(records.offset(0)), records.width()));
        }
        for &(column, ty) in &self.formulas.read {
            row.values[column] = match records.cell(column) {
                "" => None,
                cell => Some(self.layout.style.read(cell, ty).map_err(|why| {
                    self.bad_cell(
                        &self.layout.place(chunk.line_at(records.offset(column)), column),
                        cell,
                        ty,
                        why,
                    )
                })?),
            };
        }
        Ok(())
    }

    /// Fills the formulas' slots, and says whether the row is kept.
    fn compute(&self, row: &mut Row) -> Result<bool, (&'a Formula, Fault)> {
        for &formula in &self.schedule {
            let value = row.run(formula).map_err(|fault| (formula, fault))?;
            if formula.definition.name.is_none() && value != Some(Value::Bool(true)) {
                return Ok(false);
            }
            row.values[formula.slot] = value;
        }
        Ok(true)
    }

    fn write(&self, records: &Records, row: &Row, out: &mut String) {
        let (width, separator) = (self.layout.names.len(), self.layout.separator);
        out.push_str(records.written(width));
        out.extend((records.width()..width).map(|_| char::from(separator)));
        for (_, slot) in self.formulas.columns() {
            out.push(char::from(separator));
            if let Some(value) = row.values[slot] {
                self.layout.style.write(value, separator, out);
            }
        }
        out.push('\n');
    }

    #[cold]
    fn long_row(&self, line: u64, cells: usize) -> Failure {
        let Layout { file, header_line, names, separator, .. } = self.layout;
        let header = format!("the header, at line {header_line}, has {}", names.len());
        Failure::invalid(format!("{file}, line {line}: the row has {cells} cells, and {header}")).help(
            if names.len() == 1 && *separator == b',' {
                "for one column with decimal commas give `--decimal comma`; for another header, `--header-line`"
            } else {
                "put a cell that holds the separator in quotes, or give `--separator` or `--header-line`"
            },
        )
    }

    #[cold]
    fn bad_cell(&self, place: &str, cell: &str, ty: Scalar, why: Unreadable) -> Failure {
        let (cell, decimal) = (quoted(cell), self.layout.style.decimal);
        if why == Unreadable::OtherSign {
            let (ours, other) = (decimal.name(), decimal.other().name());
            return Failure::invalid(format!(
                "{place}: {cell} has a {other}, and the decimal sign is taken to be a {ours}"
            ))
            .help(format!(
                "give `--decimal {other}`, or `--decimal {ours}` if a {other} sets thousands apart"
            ));
        }
        let wanted = match ty {
            Scalar::Float => "a number",
            Scalar::Int => "an int",
            Scalar::Bool => "`true` or `false`",
        };
        Failure::invalid(format!("{place}: {cell} is not {wanted}"))
            .help("correct the cell, or leave it empty for an empty result")
    }
}

impl Row {
    /// The formula's value, unless a cell that it uses is empty.
    #[inline]
    fn run(&mut self, formula: &Formula) -> Result<Option<Value>, Fault> {
        for binding in &formula.bindings {
            let Some(value) = self.values[binding.slot] else { return Ok(None) };
            self.inputs[binding.input.as_u32() as usize] =
                if binding.ty == Scalar::Float { value.to_float().to_bits() } else { value.to_bits() };
        }
        formula.compiled.run(&self.inputs[..formula.compiled.program().inputs.len()], &mut io::sink())
    }
}

/// A new column's name as a cell that no spreadsheet runs, whichever separator it splits at.
fn name_cell(name: &str, separator: u8) -> String {
    let splits = |c: char| u8::try_from(c).is_ok_and(|byte| byte == separator || SEPARATORS.contains(&byte));
    let mut cell = String::new();
    let mut at_start = true;
    for character in name.chars() {
        if at_start && FORMULA_SIGNS.contains(&character) {
            cell.push('\'');
        }
        cell.push(character);
        at_start = splits(character) || at_start && (character == '"' || character.is_whitespace());
    }
    if cell.contains(|c| c == '"' || splits(c)) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}
