//! The generator on good, faulty, huge and mangled attribute grammars.

mod faults;
mod limits;
mod mutations;
mod schedules;

use sdtc_text::Diagnostic;

/// The errors of a grammar that must have some.
#[track_caller]
fn errors(grammar: &str) -> Vec<Diagnostic> {
    let Err(found) = sdtc_parser_gen::generate("g.ag", grammar) else { panic!("no error in:\n{grammar}") };
    found.list().iter().filter(|diagnostic| diagnostic.is_error()).cloned().collect()
}

/// Asserts that the grammar has one error, which has the `words` and points at the text `place`.
#[track_caller]
fn assert_refused(grammar: &str, words: &str, place: &str) {
    let errors = errors(grammar);
    let [error] = &errors[..] else { panic!("not one error in:\n{grammar}\n{errors:#?}") };
    assert!(format!("{error:?}").contains(words), "no {words:?} in {error:#?}");
    assert_eq!(&grammar[error.span().unwrap_or_default().range()], place, "{error:#?}");
}
