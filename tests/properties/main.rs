//! Seeded runs of the checks that the fuzz targets share.
//!
//! `SDTC_SEEDS=5000..6000` runs other seeds. A failure is shrunk before it is shown.
#![cfg(feature = "cli")]

mod runner;
mod shared;

use std::collections::BTreeSet;

use runner::{for_seeds, random_bytes};
use shared::choices::Choices;
use shared::{engines, generator, readers};

#[test]
fn engines_agree_on_formulas() {
    let outcomes = for_seeds(600, random_bytes, engines::formula_engines_agree);
    let failed = outcomes.iter().filter(|outcome| outcome.ending.is_err()).count();
    assert!((1..outcomes.len() / 3).contains(&failed), "{failed} formulas end in an error");
}

#[test]
fn engines_agree_on_programs() {
    let outcomes = for_seeds(600, random_bytes, engines::program_engines_agree);
    let failures: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.ending.as_ref().err()).collect();
    assert!(failures.len() < outcomes.len() / 2, "{} programs end in an error", failures.len());
    let codes: BTreeSet<_> = failures.iter().map(|failure| failure.code.as_str()).collect();
    for code in
        ["overflow", "division-by-zero", "no-int", "index-out-of-bounds", "step-limit", "memory-limit"]
    {
        assert!(codes.contains(code), "no program ends in {code}");
    }
}

#[test]
fn postfix_keeps_the_meaning() {
    for_seeds(1500, random_bytes, engines::postfix_keeps_the_meaning);
}

#[test]
fn damaged_programs_get_an_answer() {
    let sample = |random: &mut fastrand::Rng| {
        let program = generator::program(&mut Choices(&random_bytes(random)[..200]));
        damaged(random, program.as_bytes())
    };
    for_seeds(300, sample, readers::language);
}

#[test]
fn damaged_postfix_gets_an_answer() {
    let sample = |random: &mut fastrand::Rng| {
        let postfix = sdtc_translate::rpn(&generator::formula(&mut Choices(&random_bytes(random)))).unwrap();
        damaged(random, postfix.as_bytes())
    };
    for_seeds(600, sample, readers::postfix);
}

#[test]
fn damaged_textbook_grammars_get_an_answer() {
    for_seeds(600, |random| damaged(random, include_bytes!("seeds/textbook/sums.txt")), readers::textbook);
}

#[test]
fn damaged_yacc_grammars_get_an_answer() {
    for_seeds(600, |random| damaged(random, include_bytes!("seeds/yacc/statements.y")), readers::yacc);
}

#[test]
fn damaged_attribute_grammars_get_an_answer() {
    for_seeds(400, |random| damaged(random, include_bytes!("seeds/ag/depths.ag")), readers::ag);
}

/// The text with a few stretches dropped, repeated from elsewhere, or replaced by what is rare in a file.
fn damaged(random: &mut fastrand::Rng, text: &[u8]) -> Vec<u8> {
    let rare = [
        "\"", "'", "`", "\\", "{", "}", "(", "%", "/*", "/", "\n", "\0", "\x1b", "é", "\u{301}", "\u{202e}",
        "1e999",
    ];
    let mut bytes = text.to_vec();
    for _ in 0..random.usize(1..4) {
        let mut stretch = |length: usize| {
            let start = random.usize(..=length);
            start..length.min(start + random.usize(..8))
        };
        let (place, other) = (stretch(bytes.len()), stretch(text.len()));
        let replacement = [&[], &text[other], random.choice(rare).unwrap().as_bytes()][random.usize(..3)];
        bytes.splice(place, replacement.iter().copied());
    }
    bytes
}
