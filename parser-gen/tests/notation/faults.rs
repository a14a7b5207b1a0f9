//! Each fault is reported once, at its place.

use crate::{assert_refused, errors};

#[test]
fn in_the_syntax() {
    assert_refused("", "no rules", "");
    assert_refused("S -> \"a\"\nT -> \"b\" ;", "a `;` is missing", "\"a\"");
    assert_refused("%left \"a\"\nS -> \"a\" ;", "a `;` is missing", "\"a\"");
    assert_refused("S : \"a\" ;", "expected `->`", ":");
    assert_refused("S -> '+' ;", "double quotes", "'+'");
    assert_refused("S -> \"a ;\n", "no closing", "\"a ;");
    assert_refused("S -> \"\" ;", "cannot be empty", "\"\"");
    assert_refused("S -> \"\\d\" ;", "unknown escape", "\"\\d\"");
    assert_refused("// note\nS -> \"a\" ;", "starts with `#`", "// note");
    assert_refused("S -> \"a\" @@@ ;", "unexpected character", "@");
    assert_refused("%tokn A /a/;\nS -> A ;", "did you mean `%token`", "%tokn");
    assert_refused("%start S; %start S; S -> ;", "given twice", "%start");
    assert_refused("%syn v: Vec<u8 for S; S -> ;", "expected `>`", "for");
    assert_refused("S -> \"a\" { f();\n | \"b\" ;", "is not closed", "|");
    assert_refused("S -> { f() g(); } ;", "expected `;`", "g");
    assert_refused("S -> { S.v + 1; } ;", "neither an equation nor a check", "S.v + 1");
    assert_refused("S -> { f(1 < 2 < 3); } ;", "do not chain", "<");
    assert_refused("S -> { f(2 ^ 3); } ;", "pow(a, b)", "^");
    assert_refused("S -> { f(1e999); } ;", "too large", "1e999");
}

#[test]
fn in_the_symbols() {
    assert_refused("S -> Sume Sume ; Sum -> \"a\" ;", "did you mean `Sum`", "Sume");
    assert_refused("%left X; S -> X ;", "no rules and is no token", "X");
    assert_refused("S -> \"a\" %prec X ;", "no precedence", "X");
    assert_refused("%token S /s/; S -> ;", "not a terminal", "S");
    assert_refused("%token A /a/; %token A /b/; S -> A ;", "declared twice", "A");
    assert_refused("%token A /a*/; S -> A ;", "empty", "/a*/");
    assert_refused("%token A /(a/; S -> A ;", "unclosed group", "/(a/");
    assert_refused("%skip /(<.*?>)+/; S -> ;", "lazy repetition", "/(<.*?>)+/");
    assert_refused("%start T; S -> ;", "cannot start", "T");
    assert_refused("%token A; S -> A ;", "has no pattern", "A");
    assert_refused("%token A = Ay; S -> A ;", "%tokens", "Ay");
    assert_refused("%tokens T; S -> \"a\" ;", "bound to no variant", "\"a\"");
    assert_refused("%tokens T; %token A = X; %token B = X; S -> A B ;", "bound twice", "X");
}

#[test]
fn in_the_declarations() {
    assert_refused("%syn v: u8 for T; S -> ;", "unknown symbol", "T");
    assert_refused("%token A /a/; %syn v: u8 for A; S -> A ;", "cannot be given attributes", "A");
    assert_refused("%syn v: u8 for A; %inh v: u8 for A; S -> A ; A -> ;", "declared twice", "A");
    assert_refused("%inh v: u8 for S; S -> ;", "start symbol", "S");
    assert_refused("%syn span: u8 for S; S -> ;", "already", "span");
    assert_refused("%syn v for S, A; S -> A ; A -> { A.v = 1; } ;", "needs a type", "v");
}

#[test]
fn in_the_equations() {
    let with = |rules: &str| {
        format!("%syn v: u8 for S, A; %inh i: u8 for A; A -> \"a\" {{ A.v = A.i; }} ; %start S; {rules}")
    };
    assert_refused(&with("S -> A ;"), "no equation for `A.i`", "A");
    assert_refused(&with("S -> a:A b:A { a.i = 1; b.i = 2; } ;"), "`a.v` or of `b.v`", "a:A b:A");
    assert_refused(&with("S -> A { A.i = 1; A.i = 2; } ;"), "defined twice", "A.i");
    assert_refused(&with("S -> A { A.i = 1; A.v = 2; } ;"), "is synthesized", "A.v");
    assert_refused(&with("S -> A { A.i = 1; } ; A -> { A.i = 1; A.v = 1; } ;"), "is inherited", "A.i");
    assert_refused(&with("S -> A { A.i = 1; A.text = 1; } ;"), "comes from the input", "A.text");
    assert_refused(&with("S -> A { B.i = 1; } ;"), "has no `B`", "B");
    assert_refused(&with("S -> A { A.i = A.w; } ;"), "it has: v, i, text, span", "w");
    assert_refused(&with("S -> A { A.i = A; } ;"), "not a value", "A");
    assert_refused(&with("S -> A A { S.v = 1; A.i = 1; } ;"), "more than one `A`", "A");
    assert_refused(&with("S -> a:A { let a = 1; a.i = 1; } ;"), "two things called `a`", "a");
    assert_refused(&with("S -> A { let x = 1; A.i = x; S.v = x + A.v; } ;"), "needs a type", "let x = 1");
    assert_refused(&with("S -> A* { A.i = 1; } ;"), "no equation for `S.v`", "A*");
    assert_refused("%thread t: u8 for A; S -> A ; A -> ;", "must start it", "A");
}

#[test]
fn the_habits_of_textbooks_get_help() {
    let sum = |right: &str, equation: &str| {
        format!("%token N /n/; %syn v: u8 for E; E -> N {{ E.v = 1; }} | {right} {{ {equation}; }} ;")
    };
    assert_refused(&sum("E1 N", "E.v = E1.v"), "label it: `E1:E`", "E1");
    assert_refused(&sum("E N", "E.v = E_1.v"), "`E_1:E`", "E_1");
    assert_refused(&sum("E N", "E.v = E.v + 1"), "`E` means the left side", "E.v = E.v + 1");
    assert_refused(&sum("E N", "E.v = N.lexval"), "its `text`", "lexval");
    assert_refused(&sum("E N", "E.v = if true then 1 else 2"), "condition ? a : b", "if");
    assert_refused(&sum("E - N", "E.v = 1"), "double quotes", "-");
    let inherited = "%inh t: u8 for L; S -> L { L.t = 1; } ; L -> | L \"a\" { L.t = L.t; } ;";
    assert_refused(inherited, "`L1:L`", "L.t");
    assert_refused("S -> { f(); } A ; A -> ;", "at the end", "A");
    assert_refused("S -> (\"a\" | \"b\")* ;", "a group needs a nonterminal", "(");
    assert_refused("%left + -; S -> ;", "double quotes", "+");
    assert_refused("%syn a, b for S; S -> ;", "a directive of its own", ",");
}

#[test]
fn in_the_tables() {
    assert_refused("E -> E \"+\" E | \"n\" ;", "shift/reduce conflict", "E \"+\" E");
    assert_refused("%left \"a\"; %left X; S -> A \"a\" ; A -> A %prec X | \"b\" ;", "cyclic", "A");
    let hidden = "%left \"a\"; %left X; S -> N S \"b\" | \"a\" ; N -> %empty %prec X ;";
    assert_refused(hidden, "without end", "%empty");
    assert!(sdtc_parser_gen::generate("g.ag", "%expect 1; E -> E \"+\" E | \"n\" ;").is_ok());
}

#[test]
fn several_to_a_run() {
    assert_eq!(errors("%token ;\nS -> { f(; g(,); } ;\nT -> = ;\nU -> \"u\"").len(), 5);
    assert_eq!(errors("%syn v: u8 for S; S -> \"a\" | \"b\" { S.v = x; } | \"c\" { T.v = 1; } ;").len(), 3);
}
