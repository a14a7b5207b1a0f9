//! What the diagnostics say.

use crate::diagnostics;

#[test]
fn help_names_the_likely_fix() {
    let cases = [
        ("2x", "write `*`"),
        ("2(1 + 1)", "write `*`"),
        ("(1)(2)", "write `*`"),
        ("let x = 1; x(2)", "`x * (…)`"),
        ("1 < 2 < 3", "`and`"),
        ("if 1 = 1 { }", "`==`"),
        ("1 if true else 2", "c ? a : b"),
        ("1,5 + 2", "decimal sign"),
        ("// note\n1", "`#`"),
        ("let in = 1;", "keyword"),
        ("let a = 1\nlet b = a;", "`;` missing"),
        ("(1 + 2", "`)` missing"),
        ("1 + 2)", "one too many"),
        ("sin 1", "round brackets"),
        ("if true 1", "`{`"),
        ("var i = 0; i++;", "`+= 1`"),
        ("total = 0; total", "`var total"),
        ("fn f() { 1 } f()", "`-> float`"),
        ("2²", "`^2`"),
        ("true & true", "`and`"),
        ("let width = 1; widht", "`width`"),
        ("arcsin(1)", "`asin`"),
        ("True", "`true`"),
        ("var n: flaot;", "`float`"),
        ("let n = 1; n = 2;", "`var`"),
        ("var n = 1; n = 0.5;", "`int(…)`"),
    ];
    for (source, wanted) in cases {
        let found = diagnostics(source);
        assert_eq!(found.len(), 1, "{source}: {found:?}");
        assert!(found[0].help.as_ref().is_some_and(|help| help.contains(wanted)), "{source}: {found:?}");
    }
}

#[test]
fn a_syntax_error_lists_what_could_follow() {
    let cases = [
        ("1 +", "expected an expression"),
        ("(1 2)", "expected an operator, `)` or `[`"),
        ("(1 < 2 < 3)", "expected an arithmetic operator, `and`, `or`, `?`, `)` or `[`"),
        ("let 1", "expected a name"),
        ("let a 1;", "expected `=`, `:`, `;` or `,`"),
        ("1; )", "expected a statement, an expression, `;` or the end"),
    ];
    for (source, wanted) in cases {
        assert_eq!(diagnostics(source)[0].labels[0].text, wanted, "{source}");
    }
}

#[test]
fn related_places_are_shown() {
    let cases = [
        ("sin((1 + 2) * 3", 3),
        ("fn f() { print(1);", 7),
        ("let a = 1; let a = 2;", 4),
        ("{ let gone = 1; } gone", 6),
        ("f(); var n = 0; fn f() { n = 1; }", 9),
    ];
    for (source, offset) in cases {
        assert_eq!(diagnostics(source)[0].labels[1].span.start, offset, "{source}");
    }
}
