//! Reads a file of settings, resolves its names, and prints each setting in full.

mod resolver;
mod token;

mod parser {
    use crate::resolver::{Resolver, Section, Setting, Value};
    use crate::token::Token;

    include!(concat!(env!("OUT_DIR"), "/settings.rs"));
}

use std::process::ExitCode;
use std::{env, fs};

use logos::Logos;

use crate::resolver::Resolver;
use crate::token::Token;

/// The settings or the errors, one to a line.
fn translate(source: &str) -> Result<Vec<String>, Vec<String>> {
    let mut resolver = Resolver::default();
    let parsed = parser::parse(source, Token::lexer(source).spanned(), &mut resolver)
        .map_err(|errors| errors.iter().map(ToString::to_string).collect::<Vec<_>>())?;
    if !resolver.faults.is_empty() {
        let line = |start: u32| source[..start as usize].split('\n').count();
        return Err(resolver
            .faults
            .iter()
            .map(|(span, fault)| format!("{}: {fault}", line(span.start)))
            .collect());
    }
    Ok(parsed.settings.iter().map(|setting| format!("{} = {}", setting.name, setting.value)).collect())
}

fn main() -> ExitCode {
    let Some(path) = env::args().nth(1) else {
        eprintln!("usage: settings FILE");
        return ExitCode::FAILURE;
    };
    match fs::read_to_string(&path)
        .map_err(|error| vec![format!(" {error}")])
        .and_then(|source| translate(&source))
    {
        Ok(lines) => {
            lines.iter().for_each(|line| println!("{line}"));
            ExitCode::SUCCESS
        }
        Err(errors) => {
            errors.iter().for_each(|error| eprintln!("{path}:{error}"));
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::translate;

    #[test]
    fn names_are_found_from_the_inside_out() {
        let expected = [
            r#"host = "example.org""#,
            "port = 8000",
            r#"public.url = "https://example.org""#,
            "admin.port = 8001",
            r#"admin.url = "https://example.org:8001""#,
            "admin.limits.users = 14",
            r#"mirrors = ["https://example.org", "https://example.org:8001"]"#,
        ];
        assert_eq!(translate(include_str!("../site.conf")).unwrap(), expected);
    }

    #[test]
    fn each_fault_is_reported_once() {
        let errors = translate("a { x = 1; }\nb = x + 1;\nb = a * 2;").unwrap_err();
        assert_eq!(
            errors,
            ["2: `x` is not defined", "3: `a` is a section", "3: `b` is defined twice in one section"]
        );
    }

    #[test]
    fn syntax_errors_need_no_rules() {
        let expected = [
            "2:1: expected `;`, `+` or `*`, found `b`",
            "2:11: expected `+`, `*` or `)`, found `;`; the `(` at 2:5 is not closed",
        ];
        assert_eq!(translate("a = 1\nb = (a + 2;").unwrap_err(), expected);
    }
}
