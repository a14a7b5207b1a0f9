//! `grammar parse`: tokens, steps, derivations and translations.

use serde_json::json;

use crate::support::Folder;
use crate::{example, json, run};

#[test]
fn both_derivations_come_from_either_parser() {
    let text = "S -> A B\nA -> a\nB -> b | ε";
    for method in ["ll1", "slr", "lalr", "lr1"] {
        let forms = |order| {
            json("parse", text, &["-e", "a b", "--method", method, "--derivation", order])["derivation"]
                .take()
        };
        assert_eq!(forms("leftmost"), json!(["S", "A B", "a B", "a b"]));
        assert_eq!(forms("rightmost"), json!(["S", "A B", "A b", "a b"]));
    }
}

#[test]
fn steps_show_the_stack_the_input_and_the_action() {
    let steps =
        |method| run("parse", "S -> a S | b", &["-e", "a b", "--method", method, "--format", "csv"]).ok();
    let top_down = "Step,Stack,Input,Action\n1,$ S,a b $,expand 1: S → a S\n2,$ S a,a b $,match a\n\
                    3,$ S,b $,expand 2: S → b\n4,$ b,b $,match b\n5,$,$,accept\n";
    let bottom_up = "Step,Stack,Input,Action\n1,0,a b $,shift 2\n2,0 a 2,b $,shift 3\n\
                     3,0 a 2 b 3,$,reduce 2: S → b\n4,0 a 2 S 4,$,reduce 1: S → a S\n5,0 S 1,$,accept\n";
    assert_eq!([steps("ll1"), steps("lr0")], [top_down, bottom_up]);
}

#[test]
fn action_symbols_stand_anywhere_and_write_the_nearest_token() {
    let text = "%token I /[a-z]+/\nS -> {I} I {I} {then} I{I} T {end}\nT -> {empty}";
    for method in ["ll1", "lr0"] {
        assert_eq!(json("parse", text, &["-e", "x y", "--method", method])["output"], "I x then y empty end");
    }
    assert_eq!(
        run("parse", &example("postfix.txt"), &["-e", "(a-1)/c", "--show", "output"]).ok(),
        "a 1 - c /\n"
    );
}

#[test]
fn the_longest_match_wins_and_a_spelling_beats_a_pattern() {
    let text = "%token W /[a-z]|[a-z]+/\n%token X /[a-z0-9]+/\nS -> S T | ε\nT -> W {word} | X {mixed} | if {if} | < {<} | <= {<=}";
    assert_eq!(json("parse", text, &["-e", "if iffy if2 <=<"])["output"], "if word mixed <= <");
}

#[test]
fn skip_patterns_replace_white_space_but_a_file_may_end_in_any() {
    let text = "%skip /,/\nS -> a S | a";
    assert_eq!(json("parse", text, &["-e", "a,,a \n"])["accepted"], true);
    assert_eq!(json("parse", text, &["-e", "a a"])["accepted"], false);
}

#[test]
fn an_input_may_end_in_the_end_marker() {
    assert_eq!(json("parse", "S -> a", &["-e", "a $"])["accepted"], true);
}

#[test]
fn a_rejection_has_its_place_and_what_could_come_there() {
    let text = example("expressions.txt");
    run("parse", &text, &["-e", "id + )"]).fails(1, &["1:6", "unexpected `)`", "expected `(` or `id`"]);
    run("parse", &text, &["-e", "( id"]).fails(1, &["unexpected end of input", "expected `)`, `*` or `+`"]);
    run("parse", &text, &["-e", "id + T"]).fails(1, &["no terminal matches `T`", "is a nonterminal"]);
    let result = json("parse", &text, &["-e", "id ? id"]);
    assert_eq!(
        json!([result["accepted"], result["position"], result["expected"]]),
        json!([false, 1, ["$", "*", "+"]])
    );
}

#[test]
fn left_recursion_stops_the_predictive_parser_at_once() {
    let args = ["-e", "id", "--method", "ll1"];
    run("parse", &example("expressions.txt"), &args).fails(1, &["has 4 conflicts", "loop for ever"]);
    assert_eq!(json("parse", &example("expressions.txt"), &args)["rules"], json!([1]));
}

#[test]
fn the_input_comes_from_a_file_or_from_standard_input() {
    let folder = Folder::with("g.txt", example("postfix.txt"));
    folder.write("input", "\u{feff}a +\r\n b");
    assert_eq!(folder.sdtc(&["grammar", "parse", "g.txt", "input", "--show", "output"]).ok(), "a b +\n");
    assert_eq!(
        folder.sdtc_with_stdin(&["grammar", "parse", "g.txt", "-", "--show", "output"], "a*b").ok(),
        "a b *\n"
    );
    folder.sdtc_with_stdin(&["grammar", "parse", "-", "-"], "S -> a").fails(2, &["standard input"]);
}
