//! Conditionals and loops.

use sdtc_translate::code::Value::Bool;
use sdtc_translate::code::{FaultKind, Limits};

use crate::support::{Both, INTS, agree_on_small_ints};

/// Programs of one int `n`. Each `@` is the place of a statement, which may be empty or giant.
pub const PROGRAMS: [&str; 10] = [
    "var s = 0; for i in 0..n { @ if i % 3 == 0 { @ continue; } if i > 7 { break; } @ s += i; } @ s",
    "var i = 0; var s = 1; while { @ i < n } { i += 1; if i == 2 { continue; } @ s *= i; if s > 99 { @ break; } } s",
    "1.5 * n + (if n > 3 { @ n * 2 } else if n > 1 { @ 7 } else { @ 10 // n }) - n",
    "print(n, n > 2 and { @ n < 8 }, n < 2 or { @ 5 // (n - 3) > 0 }, n)",
    "var s = 0; for i in 0..n { s += 1 + { @ if i == 4 { break; } if i == 1 { continue; } i }; } s",
    "fn f(k: int) -> int { let a = k * 2; @ if k < 1 { return 1; } a + f(k - 1) * { @ a } } f(n)",
    "fn f(k: int) { for i in 0..k { for j in i..k { @ if j == 5 { return; } print(i, j); } } @ } f(n)",
    "var a = [1; 6]; for i in 0..n { let b = [i, 2]; @ a[i] += { @ b[0] + len(b) }; if i == 3 { continue; } print(a[i]); }",
    "var t = 0; fn add(k: int) { t += k; @ } for i in 0..n { add(i); @ for j in 0..i { t += j; add(1); } } t",
    "fn f(k: int, up: bool) -> bool { var v = up; fn flip() { v = not v; } @ if k > 0 { flip(); f(k - 1, v); } @ v } f(n, true)",
];

#[test]
fn loops_and_jumps() {
    for program in PROGRAMS {
        agree_on_small_ints(&format!("input n: int; {}", program.replace('@', "")));
    }
}

#[test]
fn steps_run_out_at_the_same_place() {
    for program in PROGRAMS {
        for steps in [0, 1, 4, 9] {
            let limits = Limits { steps: Some(steps), memory: None };
            let both = Both::with(&format!("input n: int; {}", program.replace('@', "")), &[], limits);
            (0..8).for_each(|n| _ = both.on(n));
        }
    }
    let endless = Both::with("while true {}", &[], Limits { steps: Some(1000), memory: None });
    assert_eq!(endless.run(&[]).fault(), FaultKind::StepLimit);
}

#[test]
fn logic_skips_the_same_operands() {
    let tests = [
        "A and B and C",
        "A or B or C",
        "A and B or C",
        "A and (B or C)",
        "not (A or B) and not C",
        "(A and B) == C",
        "(A ? B and C : B or C)",
        "true and A or false and B or (C or true)",
    ];
    for test in tests {
        let test = test.replace('A', "seen(1, a)").replace('B', "seen(2, b)").replace('C', "seen(3, c)");
        let both = Both::new(&format!(
            "input a, b, c: bool; fn seen(k: int, v: bool) -> bool {{ print(k); v }}
             if {test} {{ print(4); }} var rounds = 0; while ({test}) and rounds < 2 {{ rounds += 1; }} {test}"
        ));
        (0..8).for_each(|bits| _ = both.run(&[1, 2, 4].map(|bit| Bool(bits & bit != 0))));
    }
}

#[test]
fn code_after_a_jump() {
    for program in [
        "fn f(k: int) -> int { if k > 2 { return 1; } else { return 2; } } f(n)",
        "fn f(k: int) -> int { let v = if k > 2 { return 1; } else { k }; v + 5 } f(n)",
        "fn f(k: int) -> int { 3 + (if true { return k; } else { 2 }) } f(n)",
        "fn f(k: int) -> bool { k > 3 and { return k > 5; true } } f(n)",
        "var s = n; while s < 9 { s += 1; break; s += 1; while s < 20 { s += 3; } } s",
        "var s = 0; for i in 0..n { s += i; continue; var t = s; for j in 0..i { t += j; } s = t; } s",
        "fn f(k: int) -> int { var i = 0; while { if i > k { return i; } true } { i += 2; } 0 } f(n)",
        "var i = 0; while { var j = 0; while j < i { j += 1; } j < n } { i += 1; } i",
    ] {
        agree_on_small_ints(&format!("input n: int; {program}"));
    }
}

#[test]
fn loops_near_the_ends_of_the_ints() {
    let bodies = ["i + 1", "i - 1", "i * b", "(i + b) * (i + b + 1) // 2", "i * i * b * b", "b - i", "b % i"];
    for body in bodies {
        let both = Both::new(&format!(
            "input a, b: int; var rounds = 0;
             for i in a..9223372036854775807 {{ print({body}); rounds += 1; if rounds == 3 {{ break; }} }}
             for i in a..a + 2 {{ print({body}); }}"
        ));
        both.on_all_pairs_of_ints();
    }
    let both = Both::new("input a: int; var i = a; while i <= a + 1 { i += 1; } i");
    INTS.iter().for_each(|&a| _ = both.on(a));
}

#[test]
fn a_side_that_is_not_chosen_has_no_effect() {
    for conditional in [
        "if a > b { s += a; }",
        "if a < b { s = a + 1; } else { s = -b; t = s; }",
        "if not (a > 0) { t = s; s = b * 3; } else { s -= a; }",
        "s = a % 2 == 0 ? a // 2 : 3 * a + 1;",
        "if a != b { kept += b; }",
    ] {
        Both::new(&format!(
            "input a, b: int; var s, t, kept: int; fn show() {{ print(kept); }}
             for _round in 0..2 {{ {conditional} print(s, t); }} show(); a + 1"
        ))
        .on_all_pairs_of_ints();
    }
}
