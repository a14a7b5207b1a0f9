//! `--set NAME=VALUE`: the values of a program's inputs.

use std::str::FromStr;

#[derive(clap::Args)]
pub struct Settings {
    /// Give an input its value; it is a float unless the program declares it with `input`
    #[arg(long = "set", value_name = "NAME=VALUE")]
    pub given: Vec<Setting>,
}

/// A name without backticks, and the text of its value.
#[derive(Clone)]
pub struct Setting {
    pub name: String,
    pub value: String,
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
