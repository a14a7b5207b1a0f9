//! Small random grammars, and their sentences by brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use sdtc_parser_gen::cfg::{Grammar, Symbol, Terminal};
use sdtc_workbench::notation::yacc;

const TERMINALS: [&str; 5] = ["'a'", "'b'", "'c'", "'d'", "'e'"];
const NONTERMINALS: [&str; 5] = ["S", "A", "B", "C", "D"];

#[derive(Clone, Copy, PartialEq)]
pub enum Features {
    Rules,
    /// Precedence, `%prec` and mid-rule actions as well.
    All,
}

/// A yacc file.
pub fn text(rng: &mut Rng, features: Features) -> String {
    if rng.u8(..4) == 0 {
        return crossed(rng);
    }
    let terminals = &TERMINALS[..rng.usize(2..=5)];
    let nonterminals = &NONTERMINALS[..rng.usize(1..=5)];
    let mut text = String::new();
    for terminal in terminals.iter().filter(|_| features == Features::All) {
        let start =
            rng.choice(["\n%left", "\n%right", "\n%nonassoc", "\n%precedence", "\n%token", ""]).unwrap();
        text += &format!("{} {terminal}", if text.is_empty() && start.is_empty() { "%left" } else { start });
    }
    text += "\n%%\n";
    for lhs in nonterminals {
        for _ in 0..rng.usize(1..=3) {
            text += &format!("{lhs}:");
            for _ in 0..rng.usize(0..=4) {
                let symbols = if rng.u8(..5) < 2 { nonterminals } else { terminals };
                text += &format!(" {}", rng.choice(symbols).unwrap());
                if features == Features::All && rng.u8(..12) == 0 {
                    text += " { f('}'); }";
                }
            }
            if features == Features::All && rng.u8(..6) == 0 {
                text += &format!(" %prec {}", rng.choice(terminals).unwrap());
            }
            text += ";\n";
        }
    }
    text
}

/// Two nonterminals that start alike, in several contexts. Chance alone seldom gives a grammar
/// that is LR(1) and not LALR(1).
fn crossed(rng: &mut Rng) -> String {
    let mut text = "%%\n".to_owned();
    for (before, inner) in [("'a'", "A"), ("'a'", "B"), ("'b'", "C"), ("'b'", "D")] {
        text += &format!("S: {before} {inner} {};\n", rng.choice(["'d'", "'e'", "'e' S", ""]).unwrap());
    }
    let body = rng.choice(["'c'", "'c' 'c'", "'c' E"]).unwrap();
    text + &format!("C: A | 'e' C; D: B; A: {body}; B: {body}; E: | 'a';")
}

/// Seeded grammars that derive a sentence, each with its text.
pub fn grammars(seed: u64, features: Features) -> impl Iterator<Item = (String, Grammar)> {
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(move || text(&mut rng, features)).filter_map(|text| {
        let grammar = yacc::read(&text).grammar?;
        Some((text, grammar))
    })
}

pub type Sentence = Vec<Terminal>;

/// All sentences of up to `longest` tokens, straight from the definition of a grammar.
pub fn sentences(grammar: &Grammar, longest: usize) -> BTreeSet<Sentence> {
    let mut derived = vec![BTreeSet::<Sentence>::new(); grammar.symbol_count()];
    for terminal in grammar.terminals() {
        derived[grammar.symbol_index(terminal.into())].insert(vec![terminal]);
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for rule in grammar.rules().map(|rule| &grammar[rule]) {
            let extend = |heads: BTreeSet<Sentence>, &symbol: &Symbol| {
                let tails = &derived[grammar.symbol_index(symbol)];
                let pairs = heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail]));
                pairs
                    .filter(|[head, tail]| head.len() + tail.len() <= longest)
                    .map(|pair| pair.concat())
                    .collect()
            };
            for sentence in rule.rhs.iter().fold(BTreeSet::from([Vec::new()]), extend) {
                changed |= derived[grammar.symbol_index(rule.lhs.into())].insert(sentence);
            }
        }
    }
    derived.swap_remove(grammar.symbol_index(grammar.start().into()))
}

/// All strings of up to `longest` of the grammar's terminals.
pub fn strings(grammar: &Grammar, longest: usize) -> Vec<Sentence> {
    let mut all = vec![Vec::new()];
    let mut next = 0;
    while let Some(shorter) = all.get(next).filter(|shorter| shorter.len() < longest).cloned() {
        all.extend(grammar.terminals().skip(1).map(|terminal| [&shorter[..], &[terminal]].concat()));
        next += 1;
    }
    all
}
