//! Numbers as cells spell them, on their way in and out.

use std::fmt::Write;

use sdtc_translate::code::{Scalar, Value};

/// A spreadsheet would run `-inf` as a formula; after an apostrophe it is text.
const MINUS_INFINITY: &str = "'-inf";

/// What sets thousands apart in any style.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Decimal {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

impl Decimal {
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    fn sign(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    /// The word for it, in messages and after `--decimal`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    /// The cell's value with this decimal sign, where the other sign may set thousands apart.
    pub fn read(self, cell: &str) -> Option<f64> {
        self.read_ungrouped(cell).or_else(|| fast_float2::parse(self.plain(cell)?).ok())
    }

    /// The quick way, for the usual cell.
    #[inline]
    fn read_ungrouped(self, cell: &str) -> Option<f64> {
        if self == Self::Point {
            return fast_float2::parse(cell).ok();
        }
        let mut buffer = [0; 32];
        let buffer = buffer.get_mut(..cell.len())?;
        for (copy, byte) in buffer.iter_mut().zip(cell.bytes()) {
            *copy = match byte {
                b'.' => return None,
                b',' => b'.',
                _ => byte,
            };
        }
        fast_float2::parse(buffer).ok()
    }

    /// The cell as Rust would write it, unless its thousands are set apart wrongly.
    fn plain(self, cell: &str) -> Option<String> {
        let cell = if cell == MINUS_INFINITY { "-inf".to_owned() } else { cell.replace(['−', '–'], "-") };
        let unsigned = cell.strip_prefix(['+', '-']).unwrap_or(&cell);
        let (whole, rest) =
            unsigned.split_at(unsigned.find([self.sign(), 'e', 'E']).unwrap_or(unsigned.len()));
        let mark = whole.chars().find(|&c| c == self.other().sign() || GAPS.contains(&c));
        let groups: Vec<&str> = whole.split(|c| Some(c) == mark).collect();
        let is_grouped_well = mark.is_none()
            || (1..=3).contains(&groups[0].len())
                && !whole.starts_with('0')
                && groups[1..].iter().all(|group| group.len() == 3)
                && groups.concat().bytes().all(|byte| byte.is_ascii_digit());
        (is_grouped_well && !rest.contains(self.other().sign())).then(|| {
            [&cell[..cell.len() - unsigned.len()], &groups.concat(), &rest.replace(',', ".")].concat()
        })
    }

    /// Whether the cell, a number with this decimal sign, has the other sign between its thousands.
    pub fn is_grouped(self, cell: &str) -> bool {
        cell.contains(self.other().sign())
    }
}

/// How a file writes its numbers.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub decimal: Decimal,
    /// Whether the other sign is known to set thousands apart, so that `1,234` is no slip for 1.234.
    pub grouped: bool,
}

/// Why a cell has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unreadable {
    /// It is a number with the other decimal sign, or may be.
    OtherSign,
    NotOfType,
}

impl Style {
    #[inline]
    pub fn read(self, cell: &str, ty: Scalar) -> Result<Value, Unreadable> {
        let value = match ty {
            Scalar::Float => Some(Value::Float(self.read_float(cell)?)),
            Scalar::Int => {
                self.read_float(cell)?;
                self.decimal.plain(cell).and_then(|plain| read_int(&plain)).map(Value::Int)
            }
            Scalar::Bool => cell.to_ascii_lowercase().parse().ok().map(Value::Bool),
        };
        value.ok_or(Unreadable::NotOfType)
    }

    #[inline]
    fn read_float(self, cell: &str) -> Result<f64, Unreadable> {
        if let Some(float) = self.decimal.read_ungrouped(cell) {
            return Ok(float);
        }
        match (self.decimal.read(cell), self.decimal.other().read(cell)) {
            (Some(float), other) if self.grouped || other.is_none_or(|other| other == float) => Ok(float),
            (_, Some(_)) => Err(Unreadable::OtherSign),
            (_, None) => Err(Unreadable::NotOfType),
        }
    }

    /// Writes a value as `print` does, but with the file's decimal sign.
    #[inline]
    pub fn write(self, value: Value, separator: u8, out: &mut String) {
        if value == Value::Float(f64::NEG_INFINITY) {
            return out.push_str(MINUS_INFINITY);
        }
        let start = out.len();
        write!(out, "{value}").expect("writing to memory cannot fail");
        if self.decimal == Decimal::Comma
            && let Some(point) = out[start..].find('.')
        {
            out.replace_range(start + point..=start + point, ",");
            if separator == b',' {
                out.insert(start, '"');
                out.push('"');
            }
        }
    }
}

/// An int may have a fraction of zeros, as spreadsheets like to add.
fn read_int(plain: &str) -> Option<i64> {
    let (whole, fraction) = plain.split_once('.').unwrap_or((plain, ""));
    whole.parse().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0'))
}

#[cfg(test)]
mod tests {
    use super::Decimal;

    #[test]
    fn a_cell_is_read_by_its_decimal_sign() {
        let readings = [
            ("-12", Some(-12.0), Some(-12.0)),
            ("+.5e1", Some(5.0), None),
            ("−1,5E+2", None, Some(-150.0)),
            ("–5", Some(-5.0), Some(-5.0)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("0,234", None, Some(0.234)),
            ("1,234,567.5", Some(1_234_567.5), None),
            ("-1.234,5", None, Some(-1234.5)),
            ("1\u{a0}234,5", None, Some(1234.5)),
            ("1'234.5", Some(1234.5), None),
            ("'-inf", Some(f64::NEG_INFINITY), Some(f64::NEG_INFINITY)),
        ];
        for (cell, point, comma) in readings {
            assert_eq!(Decimal::BOTH.map(|decimal| decimal.read(cell)), [point, comma], "{cell}");
        }
        for cell in [
            "-",
            ".",
            "1 2",
            "1,2,3",
            "31.01.2024",
            "1,234 567.0",
            "12%",
            "(2)",
            "2-",
            "0x10",
            "1e",
            "i nan",
            "--1",
        ] {
            assert_eq!(Decimal::BOTH.map(|decimal| decimal.read(cell)), [None, None], "{cell}");
        }
    }
}
