//! One slip gives one syntax error, and hides no later one.

use sdtc_lexer::lex;

use crate::{diagnostics, programs_in};

const CHANGES: usize = 1000;

/// Deletes a token, or replaces it with or puts before it a token drawn from all the programs.
fn change_one_token(programs: &[String], random: &mut fastrand::Rng) -> String {
    let mut draw = || {
        let program = &programs[random.usize(..programs.len())];
        let tokens: Vec<_> = lex(program, 0).collect();
        (program, tokens[random.usize(..tokens.len())].span.range())
    };
    let ((program, place), (other, other_place)) = (draw(), draw());
    let (before, old, after) = (&program[..place.start], &program[place.clone()], &program[place.end..]);
    let new = &other[other_place];
    match random.u8(..3) {
        0 => format!("{before} {after}"),
        1 => format!("{before} {new} {after}"),
        _ => format!("{before} {new} {old}{after}"),
    }
}

fn syntax_errors(program: &str) -> usize {
    diagnostics(program).iter().filter(|found| found.code == "syntax").count()
}

/// The example programs, each time with one change that breaks the syntax.
fn broken_programs() -> impl Iterator<Item = String> {
    let programs: Vec<_> = programs_in("examples").into_values().collect();
    let mut random = fastrand::Rng::with_seed(1);
    let changed = std::iter::repeat_with(move || change_one_token(&programs, &mut random));
    changed.filter(|program| syntax_errors(program) > 0)
}

#[test]
fn one_changed_token_mostly_gives_one_error() {
    let single = broken_programs().take(CHANGES).filter(|program| syntax_errors(program) == 1).count();
    println!("{single} of {CHANGES} programs with one change give exactly one syntax error");
    assert!(single * 100 >= CHANGES * 95);
}

/// A parser that gave up at the first error would pass the test above.
#[test]
fn two_changed_tokens_mostly_give_two_errors() {
    const PAIRS: usize = 200;
    let broken: Vec<_> = broken_programs().take(2 * PAIRS).collect();
    let double = broken.chunks(2).filter(|pair| syntax_errors(&pair.join("\n;\n")) == 2).count();
    println!("{double} of {PAIRS} programs with two changes give exactly two syntax errors");
    assert!(double * 100 >= PAIRS * 90);
}
