//! The yacc reader.

use sdtc_workbench::lr::Method;
use sdtc_workbench::notation::yacc::read;
use serde_json::json;

use crate::{accepted, analyse, example, messages, rules, run_file};

pub const EVERYTHING: &str = r##"
%{
  /* %} in a comment */ const char *s = "%} in a string"; char c = '"';
  // a comment that goes on \
     %} to this line
%}
%require "3.2"
%define api.pure full
%define api.prefix {every_}
%define parse.error verbose
%name_prefix = "old"
%code requires { struct pair { int a, b; }; }
%union value { int number; }
%parse-param { int *a } { int *b }
%initial-action { if (1) <% *a = '}'; %> }
%token <std::map<int, a->b>> NUMBER 0x101 _("number") <other> NAME 300
%token END 0 "end of file" ARROW "->"
%nterm <number> sum
%destructor { free($$); } <*> <> NAME
%left '+', "later"
%token LATER "later"
%start top.level-rule
%%
#line 7 "elsewhere.y"
sum[total]: sum[left] '\x2b' sum { $total = $left + $3; }
   | sum LATER <number>{ $$ = 1 << 2; }[middle] sum %prec '\053'
   | "number" { one(); } { two("\"}"); } ;;
   | error
%token LAST;
top.level-rule
   : %empty { /* } */ } | sum "->" LAST '\n' '\'' NAME
%%
An epilogue is never read: { | %%
"##;

#[test]
fn reads_all_of_bisons_syntax() {
    let expected = [
        "sum → sum + sum",
        "$@1 → ε",
        "sum → sum LATER $@1 sum",
        "$@2 → ε",
        "sum → NUMBER $@2",
        "sum → error",
        "top.level-rule → ε",
        "top.level-rule → sum ARROW LAST '\\n' ' NAME",
    ];
    let reading = read(EVERYTHING);
    assert_eq!(messages(&reading), [""; 0]);
    let grammar = accepted(reading);
    assert_eq!(rules(&grammar), expected);
    assert_eq!(grammar.name(grammar.start()), "top.level-rule");
    assert_eq!(analyse(&grammar, Method::Lalr).table.conflicts(), []);
}

#[test]
fn the_first_rule_starts_even_with_an_action_in_it() {
    let grammar = accepted(read("%% s: { a(); } 'x';"));
    assert_eq!(grammar.name(grammar.start()), "s");
}

#[test]
fn a_literal_keeps_its_quotes_where_it_could_be_mistaken() {
    let grammar = accepted(read("%token x %% s: x 'x' 's' '$' \"y\" 'y' ' ';"));
    assert_eq!(rules(&grammar), ["s → x 'x' 's' '$' y 'y' ' '"]);
}

#[test]
fn a_rule_has_the_precedence_of_its_last_terminal_only() {
    let conflicts = |text| analyse(&accepted(read(text)), Method::Lalr).table.conflicts().len();
    assert_eq!(conflicts("%left '+' %% e: e '+' e | 'n';"), 0);
    assert_eq!(conflicts("%left '+' %% e: e '+' 'x' e | 'n';"), 1);
    assert_eq!(conflicts("%no-default-prec %left '+' %% e: e '+' e | 'n';"), 1);
    assert_eq!(conflicts("%precedence '+' %% e: e '+' e | 'n';"), 1);
}

#[test]
fn code_in_other_languages_may_have_lone_quotes() {
    let grammar = accepted(read("%% s: 'a' { f(1'000); }\n | 'b' { g::<'static>() } ;"));
    assert_eq!(rules(&grammar), ["s → a", "s → b"]);
}

#[test]
fn several_start_symbols_are_chosen_by_a_first_token() {
    let grammar = accepted(read("%start a b %% a: 'x'; b: 'y';"));
    assert_eq!(rules(&grammar)[2..], ["$start → YY_PARSE_a a", "$start → YY_PARSE_b b"]);
}

#[test]
fn several_errors_are_reported_in_one_run() {
    let reading = read("%tokn A\n%token B\n%%\ns: B %empty | 'ab';\nB: s;");
    let expected = [
        "unknown directive `%tokn`",
        "`B` is a nonterminal, so it cannot be a token",
        "`%empty` stands in a rule that is not empty",
        "single quotes hold exactly one character",
    ];
    assert_eq!(messages(&reading), expected);
    assert!(reading.grammar.is_none());
}

#[test]
fn each_fault_is_named() {
    for (text, message) in [
        ("%% s: 'a' { f(", "`{` is never closed"),
        ("%{ int x;", "`%{` is never closed"),
        ("%% s: 'a' /* ", "`/*` is never closed"),
        ("%% s: \"a\n;", "`\"` is never closed"),
        ("s: 'a';", "a rule stands among the declarations"),
        ("%% s: a + b;", "unexpected `+`"),
        ("%% s: 'a' %prec;", "`%prec` needs a token after it"),
        ("%start t %% s: 'a';", "`t` is not a nonterminal"),
        ("%left 'a' %right 'a' %% s: 'a';", "`a` is given a precedence twice"),
        ("%token A %%", "the grammar has no rules"),
        ("%% s: s 'a';", "the start symbol `s` derives no sentence"),
    ] {
        assert_eq!(messages(&read(text)), [message], "{text}");
    }
}

#[test]
fn an_undefined_symbol_is_reported_once_with_a_near_name() {
    let run = run_file("check", "g.y", "%% list: itme | list itme; item: 'x';", &[]);
    let run = run.fails(1, &["`itme` is not a token and has no rules", "did you mean `item`?"]);
    assert_eq!(run.stderr.matches("Error").count(), 1);
}

#[test]
fn tokens_are_typed_by_name_or_by_literal() {
    for input in ["while (NUMBER) NAME = -NUMBER;", "WHILE(NUMBER)NAME=-NUMBER;"] {
        let result =
            run_file("parse", "g.y", example("statements.y"), &["-e", input, "--format", "json"]).json();
        assert_eq!(result["rules"], json!([1, 16, 16, 14, 3, 6, 2]));
    }
}

#[test]
fn the_end_token_may_stand_in_a_rule() {
    let parse = |text| run_file("parse", "g.y", text, &["-e", "a", "--format", "json"]);
    assert_eq!(parse("%token END 0 %% s: 'a' END;").json()["rules"], json!([1]));
    parse("%% s: 'a' t; t: YYEOF t | 'b';").fails(1, &["loop"]);
}

#[test]
fn the_notation_can_be_named() {
    run_file("check", "g.txt", "%token A\n%%\ns: A;", &[]).fails(1, &["--notation yacc"]);
    run_file("check", "g.txt", "%token A\n%%\ns: A;", &["--notation", "yacc"]).ok();
}
