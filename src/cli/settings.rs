//! `--set NAME=VALUE`: the values of a program's inputs.

use std::collections::BTreeMap;
use std::str::FromStr;

use sdtc_text::Diagnostic;
use sdtc_translate::code::{Input, Program, Scalar, Value};
use sdtc_translate::{Declared, Environment, Notation, Translation, parse_value};

#[derive(clap::Args)]
pub struct Settings {
    /// Give an input its value; it is a float unless the program declares it with `input`
    #[arg(long = "set", value_name = "NAME=VALUE", allow_hyphen_values = true)]
    given: Vec<Setting>,
}

/// A name without backticks, and the text of its value.
#[derive(Clone)]
struct Setting {
    name: String,
    value: String,
}

impl Settings {
    pub fn inputs(&self) -> Vec<Declared<'_>> {
        self.latest().into_keys().map(|name| Declared { name, ty: Scalar::Float }).collect()
    }

    /// Translates a program that may use these inputs. A value of the wrong type is an error.
    pub fn translate(&self, text: &str, notation: Notation) -> Translation {
        let inputs = self.inputs();
        let environment = Environment { inputs: &inputs, notation, ..Environment::default() };
        let mut translation = sdtc_translate::translate(text, &environment);
        let Translation { program, diagnostics, free_names } = &mut translation;
        for diagnostic in diagnostics.iter_mut() {
            suggest_setting(diagnostic, text, free_names);
        }
        let latest = self.latest();
        let inputs = program.iter().flat_map(|program| program.inputs.values());
        let errors = inputs.filter_map(|input| {
            let value = *latest.get(input.name.as_str())?;
            // An input that this program does not use may be a bool for another line.
            let is_spare =
                parse_value(value, Scalar::Bool).is_some() && free_names.binary_search(&input.name).is_err();
            (parse_value(value, input.ty).is_none() && !is_spare).then(|| ill_typed(input, value))
        });
        let errors: Vec<_> = errors.collect();
        if !errors.is_empty() {
            *program = None;
            diagnostics.extend(errors);
        }
        translation
    }

    /// The values of the inputs of a program from [`translate`](Self::translate), as engines take them.
    pub fn words(&self, program: &Program) -> Result<Vec<u64>, Vec<Diagnostic>> {
        let latest = self.latest();
        let (mut words, mut errors) = (Vec::new(), Vec::new());
        for input in program.inputs.values() {
            match latest.get(input.name.as_str()) {
                Some(value) => words.push(parse_value(value, input.ty).map_or(0, Value::to_bits)),
                None => errors.push(missing(input)),
            }
        }
        errors.truncate(sdtc_text::MAX_DIAGNOSTICS);
        if errors.is_empty() { Ok(words) } else { Err(errors) }
    }

    /// Warnings of values that the program ignores: their names may be slips.
    pub fn unused(&self, free_names: &[String]) -> Vec<Diagnostic> {
        let unused = self.latest().into_keys().filter(|&name| !free_names.iter().any(|free| free == name));
        let warning = |name| {
            Diagnostic::warning("unused-input", format!("`{name}` is set, but the program has no such input"))
        };
        unused.map(warning).collect()
    }

    /// The last value that each name is given.
    fn latest(&self) -> BTreeMap<&str, &str> {
        self.given.iter().map(|setting| (setting.name.as_str(), setting.value.as_str())).collect()
    }
}

/// An unknown variable may be an input that the user forgot to give.
fn suggest_setting(diagnostic: &mut Diagnostic, text: &str, free_names: &[String]) {
    let name =
        diagnostic.span().and_then(|span| text.get(span.range())).unwrap_or_default().trim_matches('`');
    if diagnostic.code == "unknown-name" && free_names.iter().any(|free| free == name) {
        let flag = flag(name, Scalar::Float);
        diagnostic.help = Some(match diagnostic.help.take().filter(|help| !help.ends_with("as an input")) {
            Some(help) => format!("{help}\nif it is an input, give it with {flag}"),
            None => format!("declare it with `let`, or give it with {flag}"),
        });
    }
}

fn missing(input: &Input) -> Diagnostic {
    let message = format!("the input `{}` has no value", input.name);
    at_declaration(Diagnostic::error("missing-input", message), input)
        .help(format!("give it one with {}", flag(&input.name, input.ty)))
}

fn ill_typed(input: &Input, value: &str) -> Diagnostic {
    let Input { name, ty, declared } = input;
    let message = format!("the input `{name}` has the type {}, but its value is `{value}`", ty.name());
    let help = if declared.is_none() && parse_value(value, Scalar::Bool).is_some() {
        format!("declare it in the program: input {}: bool;", sdtc_translate::quote_name(name))
    } else {
        format!("write it as in {}", flag(name, *ty))
    };
    at_declaration(Diagnostic::error("input-type", message), input).help(help)
}

fn at_declaration(diagnostic: Diagnostic, input: &Input) -> Diagnostic {
    input.declared.into_iter().fold(diagnostic, |diagnostic, span| diagnostic.label(span, "declared here"))
}

/// A `--set` for the name, as a shell takes it.
fn flag(name: &str, ty: Scalar) -> String {
    let value = match ty {
        Scalar::Int => "3",
        Scalar::Float => "1.5",
        Scalar::Bool => "true",
    };
    if name.chars().all(|character| character.is_alphanumeric() || character == '_') {
        format!("--set {name}={value}")
    } else {
        format!("--set '{}={value}'", name.replace('\'', r"'\''"))
    }
}

impl FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // A name may hold any character, and a value has no `=`.
        let (name, value) = text.rsplit_once('=').ok_or("write a name, `=` and a value, as in x=1.5")?;
        let name = name.trim();
        let name = name.strip_prefix('`').and_then(|name| name.strip_suffix('`')).unwrap_or(name);
        if name.is_empty() {
            return Err("there is no name before the `=`");
        }
        Ok(Self { name: sdtc_text::composed(name).into_owned(), value: value.trim().to_owned() })
    }
}
