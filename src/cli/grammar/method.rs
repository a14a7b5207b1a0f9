//! The choice of a parsing method, and building its tables.

use std::cell::Cell;
use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressFinish};
use sdtc_parser_gen::cfg::{Sets, State, Table};
use sdtc_text::Diagnostic;
use sdtc_workbench::ll1;
use sdtc_workbench::lr::{self, Analysis, DEFAULT_MAX_STATES, Growth};
use sdtc_workbench::report::phrases;

use super::load::Loaded;
use crate::failure::{Failure, Outcome};
use crate::terminal;

/// How many more states make another line of progress, where that cannot be redrawn.
const STATES_PER_LINE: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// Top-down, with one token of lookahead
    Ll1,
    /// Bottom-up, with no lookahead
    Lr0,
    /// LR(0) states that reduce on FOLLOW sets
    Slr,
    /// LR(0) states with their exact lookaheads, as in yacc
    Lalr,
    /// Canonical LR(1)
    Lr1,
}

#[derive(clap::Args)]
pub struct MethodArgs {
    /// The parsing method
    #[arg(long, value_enum, ignore_case = true, default_value = "lalr")]
    pub method: Method,
    /// Stop when canonical LR(1) has more states than this
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_STATES)]
    max_states: usize,
}

/// What a method builds.
pub enum Tables<'a> {
    Ll(Sets, ll1::Table),
    Lr(Box<Analysis<'a>>),
}

impl MethodArgs {
    pub fn tables<'a>(&self, loaded: &'a Loaded) -> Outcome<Tables<'a>> {
        let grammar = &loaded.grammar;
        let method = match self.method {
            Method::Lr0 => lr::Method::Lr0,
            Method::Slr => lr::Method::Slr,
            Method::Lalr => lr::Method::Lalr,
            Method::Lr1 => lr::Method::Lr1,
            Method::Ll1 => {
                let sets = Sets::new(grammar);
                let table = loaded.within_limits(ll1::Table::new(grammar, &sets))?;
                return Ok(Tables::Ll(sets, table));
            }
        };
        let analysis = self.grow(|growth| Analysis::new(grammar, method, growth));
        Ok(Tables::Lr(Box::new(loaded.within_limits(analysis)?)))
    }

    /// Runs what builds a canonical automaton, and shows its progress.
    pub fn grow<T>(&self, build: impl FnOnce(Growth) -> T) -> T {
        let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        let lines = Cell::new(0);
        let progress = |states| {
            let message = format!("canonical LR(1): {states} states so far, of at most {}", self.max_states);
            if io::stderr().is_terminal() {
                bar.set_message(message);
                bar.tick();
            } else if lines.replace(states / STATES_PER_LINE) < lines.get() {
                terminal::write(&(message + "\n"));
            }
        };
        build(Growth { max_states: self.max_states, progress: &progress })
    }
}

impl Tables<'_> {
    /// For commands that go on in spite of conflicts.
    pub fn warn_of_conflicts(&self) {
        let (title, key, conflicts, winner) = match self {
            Self::Ll(_, table) if !table.clashes().is_empty() => {
                let count = table.clashes().len();
                (
                    "LL(1)",
                    "ll1",
                    format!("{count} conflict{}", if count == 1 { "" } else { "s" }),
                    "the earlier rule",
                )
            }
            Self::Lr(analysis) if !analysis.table.conflict_counts().are_expected(analysis.grammar) => {
                let conflicts = phrases::counts(analysis.table.conflict_counts());
                (
                    analysis.method.title(),
                    analysis.method.key(),
                    conflicts,
                    "the shift, or else the earlier rule,",
                )
            }
            _ => return,
        };
        let warning =
            Diagnostic::warning("conflict", format!("the {title} table has {conflicts}; {winner} wins"))
                .help(format!("`sdtc grammar check --method {key}` explains why"));
        terminal::report(&[warning], "", "");
    }
}

/// The states that `--state` names, sorted; all of them if it names none.
pub fn chosen_states(table: &Table, numbers: &[usize]) -> Outcome<Vec<State>> {
    let count = table.state_count();
    if let Some(number) = numbers.iter().find(|&&number| number >= count) {
        return Err(Failure::usage(format!("there is no state {number}: the states are 0 to {}", count - 1)));
    }
    let chosen =
        table.states().enumerate().filter(|(number, _)| numbers.is_empty() || numbers.contains(number));
    Ok(chosen.map(|(_, state)| state).collect())
}
