//! States and conflicts are counted as Bison counts them.

use sdtc_parser_gen::cfg::Grammar;
use sdtc_workbench::lr::Method;
use sdtc_workbench::notation::yacc;

use crate::random::{Features, grammars};
use crate::support::{Folder, Run, has_tool};
use crate::{accepted, analyse, example};

#[derive(Debug, PartialEq)]
struct Counts {
    states: usize,
    shift_reduce: usize,
    reduce_reduce: usize,
}

fn ours(grammar: &Grammar, method: Method) -> Counts {
    let table = analyse(grammar, method).table;
    let conflicts = table.conflict_counts();
    Counts {
        states: table.state_count(),
        shift_reduce: conflicts.shift_reduce,
        reduce_reduce: conflicts.reduce_reduce,
    }
}

fn bison(text: &str, kind: &str) -> Counts {
    let folder = Folder::with("g.y", text);
    // The report is all that is needed, so the parser is not put through m4.
    let options =
        ["-Flr.keep-unreachable-state=true", "-Wnone", "--report=state", "--skeleton=./none.m4", "g.y"];
    folder.write("none.m4", "");
    let run = Run::of(
        folder.command("bison").env("LC_ALL", "C").arg(format!("-Flr.type={kind}")).args(options),
        "",
    );
    assert!(folder.path("g.output").exists(), "{text}{}", run.stderr);
    let report = folder.read("g.output");
    let headings: Vec<Vec<_>> = report
        .lines()
        .filter(|line| line.starts_with("State "))
        .map(|line| line.split([' ', ',']).collect())
        .collect();
    let sum = |kind| {
        let pairs = headings.iter().flat_map(|words| words.windows(2));
        pairs.filter(|pair| pair[1] == kind).map(|pair| pair[0].parse::<usize>().unwrap()).sum()
    };
    // Bison has one more state, after the end marker.
    let states = headings.iter().filter(|words| words.len() == 2).count() - 1;
    Counts { states, shift_reduce: sum("shift/reduce"), reduce_reduce: sum("reduce/reduce") }
}

#[test]
fn lalr_counts_equal_bisons() {
    if has_tool("bison") {
        for (text, grammar) in grammars(6, Features::All).take(120) {
            assert_eq!(ours(&grammar, Method::Lalr), bison(&text, "lalr"), "{text}");
        }
    }
}

#[test]
fn canonical_counts_equal_bisons() {
    if has_tool("bison") {
        // Bison 3.8 makes too many canonical states for some grammars that have useless rules.
        let reduced = |(_, grammar): &(_, Grammar)| grammar.rules().count() == grammar.rule_count();
        for (text, grammar) in grammars(7, Features::Rules).filter(reduced).take(60) {
            assert_eq!(ours(&grammar, Method::Lr1), bison(&text, "canonical-lr"), "{text}");
        }
    }
}

#[test]
fn files_with_much_syntax_count_as_in_bison() {
    if has_tool("bison") {
        for text in [&example("statements.y")[..], crate::yacc::EVERYTHING] {
            assert_eq!(ours(&accepted(yacc::read(text)), Method::Lalr), bison(text, "lalr"), "{text}");
        }
    }
}
