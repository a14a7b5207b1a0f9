//! Prints postfix code as a program for dc, the Unix desk calculator.
//!
//! dc computes in decimal with a fixed number of places, and has only arithmetic, whole powers and
//! square roots. What can be put together from those is; the rest is refused by name. Variables
//! live in dc's array `v`, and its registers `x`, `y` and `z` are scratch.

use cranelift_entity::{EntityRef, SecondaryMap};
use sdtc_text::Diagnostic;

use crate::check::{Checker, Unit};
use crate::code::{Arith, Instruction, Math, Note, Number, Op, Value, VariableId};
use crate::environment::Environment;

/// The decimal places that dc keeps, beyond those that the numbers' own sizes ask for.
const PLACES: u32 = 20;

/// `a b → a % b` with the sign of `b`, while dc keeps no places; `b` stays in `y`.
const REMAINDER: &str = "sy ly % ly + ly %";
/// `a b →` the lesser; with `>` for `<`, the greater.
const LESSER: &str = "sy sx lx ly [r]sz lx ly <z sz";

/// A program for dc that prints the value of `source`.
pub fn dc(source: &str) -> Result<String, Vec<Diagnostic>> {
    let mut checker = Checker::new(source, Environment::default(), Unit::default());
    checker.read_valid(0).map_err(|errors| errors.into_iter().map(without_inputs).collect::<Vec<_>>())?;
    let main = checker.unit.program.main();
    let mut writer =
        Writer { words: Vec::new(), whole: Vec::new(), whole_variables: SecondaryMap::new(), rounds: false };
    for instruction in &main.code {
        writer.write(instruction.op).map_err(|lack| vec![refusal(&checker, instruction, lack)])?;
    }
    if writer.rounds {
        writer.words.insert(0, format!("{} k", places(&main.code)));
    }
    writer.words.extend(main.result.map(|_| "p".to_owned()));
    Ok(writer.words.join(" "))
}

fn without_inputs(error: Diagnostic) -> Diagnostic {
    if error.code == "unknown-name" {
        error.help("dc takes no inputs: give the name a value with `let`")
    } else {
        error
    }
}

fn refusal(checker: &Checker, instruction: &Instruction, lack: Lack) -> Diagnostic {
    let what = match lack {
        Lack::Function => format!("has no function `{}`", checker.name(instruction.span)),
        Lack::Other(what) => what.to_owned(),
    };
    Diagnostic::error("beyond-dc", format!("dc {what}")).label(instruction.span, "needed here")
}

/// Enough places that neither a tiny number nor one over a huge one vanishes.
fn places(code: &[Instruction]) -> u32 {
    let sizes = code.iter().filter_map(|instruction| match instruction.op {
        Op::Const(value) if value.to_float().is_normal() => Some(value.to_float().abs().log10().abs() as u32),
        _ => None,
    });
    PLACES + sizes.filter(|&size| size > 3).fold(0, |sum, size| (sum + size).min(1000))
}

/// What dc cannot do.
enum Lack {
    Function,
    Other(&'static str),
}

struct Writer {
    words: Vec<String>,
    /// For each operand, whether it is sure to be a whole number.
    whole: Vec<bool>,
    whole_variables: SecondaryMap<VariableId, bool>,
    /// Whether any result may have places that its operands have not.
    rounds: bool,
}

impl Writer {
    fn write(&mut self, op: Op) -> Result<(), Lack> {
        match op {
            Op::Const(value) => return self.constant(value),
            Op::Load(variable) => {
                self.apply(0, &format!("{};v", variable.index()), self.whole_variables[variable])
            }
            Op::Init(variable) | Op::Store(variable) => {
                self.whole_variables[variable] = self.whole.pop() == Some(true);
                self.words.push(format!("{}:v", variable.index()));
            }
            Op::Drop => {
                self.whole.pop();
                self.words.push("sz".into());
            }
            Op::Convert(_) | Op::Note(Note::Call(_) | Note::Function(_)) => {}
            Op::Arith(Arith::Pow, _) | Op::PowWhole(_) | Op::Math(Math::Pow) => return self.power(),
            Op::Arith(arith, number) => self.arith(arith, number),
            Op::Neg(_) => self.apply(1, "_1 *", self.all_whole(1)),
            Op::Abs(_) => self.apply(1, "[_1 *]sz d 0 >z", self.all_whole(1)),
            Op::Min(_, count) => (1..count).for_each(|_| self.apply(2, LESSER, self.all_whole(2))),
            Op::Max(_, count) => {
                (1..count).for_each(|_| self.apply(2, &LESSER.replace('<', ">"), self.all_whole(2)))
            }
            Op::Math(Math::Sqrt) => self.round(1, "v"),
            Op::Math(Math::Floor) => self.apply(1, &format!("1 {}", floored_quotient()), true),
            Op::Math(Math::Ceil) => self.apply(1, &format!("_1 {} _1 *", floored_quotient()), true),
            Op::Math(Math::Trunc) | Op::Truncate => self.apply(1, &without_places("1 /"), true),
            Op::Math(_)
            | Op::LogBase
            | Op::Sign(_)
            | Op::Clamp(_)
            | Op::IsNan
            | Op::Print(_)
            | Op::Call(_)
            | Op::Host(_) => {
                return Err(Lack::Function);
            }
            Op::Compare(..) | Op::Not | Op::If(_) | Op::Short(_) => {
                return Err(Lack::Other("has no bools and no conditions"));
            }
            Op::Fill(_) | Op::List(..) => return Err(Lack::Other("has no arrays with a length")),
            Op::Note(Note::Text) => return Err(Lack::Other("has no `print`")),
            Op::Input(_) | Op::Note(Note::Input(_)) => return Err(Lack::Other("takes no inputs")),
            _ => return Err(Lack::Other("has no loops")),
        }
        Ok(())
    }

    fn constant(&mut self, value: Value) -> Result<(), Lack> {
        let digits = match value {
            Value::Int(int) => int.to_string(),
            Value::Float(float) if float.is_finite() => float.to_string(),
            Value::Float(_) => return Err(Lack::Other("has no infinity and no NaN")),
            Value::Bool(_) => return Err(Lack::Other("has no bools and no conditions")),
        };
        self.apply(0, &digits, !digits.contains('.'));
        Ok(())
    }

    fn arith(&mut self, arith: Arith, number: Number) {
        let whole = number == Number::Int || self.all_whole(2);
        match arith {
            Arith::Add => self.apply(2, "+", whole),
            Arith::Sub => self.apply(2, "-", whole),
            Arith::Mul if whole => self.apply(2, "*", true),
            Arith::Mul => self.round(2, "*"),
            Arith::Div => self.round(2, "/"),
            Arith::Pow => self.round(2, "^"),
            Arith::FloorDiv => self.apply(2, &floored_quotient(), true),
            Arith::Rem => self.apply(2, &without_places(REMAINDER), whole),
        }
    }

    fn power(&mut self) -> Result<(), Lack> {
        if !self.all_whole(1) {
            return Err(Lack::Other("has only powers whose exponent is sure to be a whole number"));
        }
        // A power of whole numbers is whole if the exponent is plain digits, and so not negative.
        let natural = self.words.last().is_some_and(|word| word.parse::<u64>().is_ok());
        if natural && self.all_whole(2) {
            self.apply(2, "^", true)
        } else {
            self.arith(Arith::Pow, Number::Float)
        }
        Ok(())
    }

    fn all_whole(&self, operands: usize) -> bool {
        self.whole.iter().rev().take(operands).all(|&whole| whole)
    }

    fn round(&mut self, operands: usize, words: &str) {
        self.rounds = true;
        self.apply(operands, words, false);
    }

    fn apply(&mut self, operands: usize, words: &str, whole: bool) {
        self.whole.truncate(self.whole.len() - operands);
        self.whole.push(whole);
        self.words.push(words.to_owned());
    }
}

fn floored_quotient() -> String {
    without_places(&format!("sy d ly {REMAINDER} - ly /"))
}

/// Runs `words` with no decimal places, so that `/` and `%` cut their quotient.
fn without_places(words: &str) -> String {
    format!("K sx 0 k {words} lx k")
}
