//! A program that is entered piece by piece, as in the REPL.
//!
//! Each entry is a block inside the entry before it, so it sees all earlier names and may declare
//! any of them anew. Only the new entry's statements run.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sdtc_lexer::{Token, lex};

use crate::check::{Checker, Unit};
use crate::code::{Limits, Value};
use crate::environment::Environment;
use crate::machine::Memory;
use crate::pipeline::{EvalError, typed_input};

#[derive(Debug, Default)]
pub struct Session {
    source: String,
    unit: Unit,
    memory: Memory,
}

impl Session {
    pub fn new() -> Self {
        Self::default()
    }

    /// A flag that stops the running entry once it is set, by a signal handler or another thread.
    pub fn interrupt(&mut self) -> Arc<AtomicBool> {
        Arc::clone(self.memory.interrupt.get_or_insert_default())
    }

    /// All entries so far, one after another. The spans of errors point into this.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Whether `entry` needs more lines: it is right so far, but stops too early.
    pub fn is_incomplete(entry: &str) -> bool {
        let tokens = lex(entry, 0).map(|lexeme| (lexeme.token, lexeme.span));
        let mut checker = Checker::new(entry, Environment::default(), Unit::default());
        let stops_early = crate::language::parse(entry, tokens, &mut checker)
            .is_err_and(|errors| errors[0].found.is_some_and(|found| found.is_end()));
        stops_early && !lacks_only_semicolon(entry)
    }

    /// Runs an entry, whose last `;` may be left out, and gives its value. An entry that fails
    /// declares nothing; what it assigned before it failed stays assigned.
    pub fn enter(
        &mut self,
        entry: &str,
        limits: Limits,
        out: &mut dyn Write,
    ) -> Result<Option<Value>, EvalError> {
        if let Some(flag) = &self.memory.interrupt {
            flag.store(false, Ordering::Relaxed);
        }
        let start = self.source.len();
        self.source.push_str(&if lacks_only_semicolon(entry) {
            with_semicolon(entry)
        } else {
            entry.to_owned()
        });
        if !entry.ends_with('\n') {
            self.source.push('\n');
        }
        let mut checker = Checker::new(&self.source, Environment::default(), self.unit.clone());
        checker.read_valid(start).map_err(EvalError::Invalid)?;
        let program = &checker.unit.program;
        if let Some(error) = program.inputs.values().find_map(|input| typed_input(input, None).err()) {
            return Err(EvalError::Invalid(vec![error.help("here, give it its value with `let`")]));
        }
        let value = self.memory.run(program, &[], limits, out).map_err(EvalError::Fault)?;
        self.unit = checker.unit;
        Ok(value)
    }
}

fn lacks_only_semicolon(entry: &str) -> bool {
    let parses = |text: &str| Checker::new(text, Environment::default(), Unit::default()).read(0).is_ok();
    !parses(entry) && parses(&with_semicolon(entry))
}

/// The entry with a `;` after its last token, which a comment may follow.
fn with_semicolon(entry: &str) -> String {
    let last = lex(entry, 0).filter(|lexeme| lexeme.token != Token::Stray).last();
    let (code, rest) = entry.split_at(last.map_or(0, |lexeme| lexeme.span.end as usize));
    format!("{code};{rest}")
}
