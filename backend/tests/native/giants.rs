//! Programs that are too large or too deep for one function of Cranelift's.

use sdtc_translate::code::Limits;

use crate::control::PROGRAMS;
use crate::support::{Both, on_a_small_stack};

fn agree(program: &str) {
    on_a_small_stack(|| {
        let both = Both::new(&format!("input n: int; {program}"));
        [0, 1, 3, 6, 9, 700].into_iter().for_each(|n| _ = both.on(n));
    });
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

/// A statement of at least twice this many instructions, for which Cranelift has little to do.
fn filler(size: usize) -> String {
    "n;".repeat(size)
}

#[test]
fn a_cut_may_fall_anywhere() {
    let mut random = fastrand::Rng::with_seed(1);
    for program in PROGRAMS {
        for round in 0..6 {
            let giant = random.usize(..program.matches('@').count());
            let mut source = "input n: int;".to_owned();
            for (index, part) in program.split_inclusive('@').enumerate() {
                let size = if index == giant {
                    random.usize(1500..2000)
                } else {
                    random.usize(..2) * random.usize(..600)
                };
                source += &part.replace('@', &filler(size));
            }
            let both = Both::with(&source, &[], Limits { steps: (round == 0).then_some(5), memory: None });
            (-1..10).for_each(|n| _ = both.on(n));
        }
    }
}

#[test]
fn long_expressions() {
    agree(&joined(1500, " + ", |index| format!("n * {index}.5")));
    agree(&format!("{}n{}", "n - (".repeat(2000), ")".repeat(2000)));
    agree(&joined(700, " or ", |index| format!("n == {}", index + 3)));
    agree(&format!(
        "{}true{}",
        joined(700, "", |index| format!("n != {} and (", index + 3)),
        ")".repeat(700)
    ));
}

#[test]
fn many_statements() {
    let lets = joined(1000, "", |index| format!("let v{} = v{index} + v{} % 7;", index + 1, index / 2));
    agree(&format!("let v0 = n; {lets} v1000"));
    let ifs = joined(400, "", |index| format!("if s % 5 == {} {{ s += {index}; }}", index % 5));
    agree(&format!("var s = n; for _round in 0..3 {{ {ifs} }} s"));
}

#[test]
fn deep_nesting() {
    agree(&format!("{} {{ -1 }}", joined(600, "", |index| format!("if n == {index} {{ {index} }} else "))));
    let ifs = joined(500, "", |index| format!("if n > {index} {{ s += 1;"));
    agree(&format!("var s = 0; {ifs}{} s", "}".repeat(500)));
    for depth in [12, 13, 300] {
        let loops = joined(depth, "", |index| {
            format!("for i{index} in {index}..{index} + 1 {{ s += i{};", index / 2)
        });
        agree(&format!("var s = n; {loops} if n == 3 {{ break; }} s += 1; {} s", "}".repeat(depth)));
    }
}

#[test]
fn long_lists() {
    for count in [32, 33, 1200] {
        let ints = joined(count, ", ", |index| format!("n + {}", index * 37 % 101));
        let bools = joined(count, ", ", |index| format!("n > {}", index % 7));
        agree(&format!(
            "print(min({ints}), max(0.5, {ints})); print({bools}); let a = [{ints}]; let b = [{bools}]; print(a[n], b[n])"
        ));
    }
    let parameters = joined(1200, ", ", |index| format!("p{index}"));
    let arguments = joined(1200, ", ", |index| format!("n + {index}"));
    agree(&format!("fn f({parameters}) = p0 - p700 * p1199; 1 + f({arguments})"));
}

#[test]
fn a_chain_of_calls_deeper_than_the_thread_s_stack() {
    let printed = joined(900, ", ", |_| "k".to_owned());
    let functions = joined(45, "", |index| {
        format!("fn f{index}(k: int) -> int {{ if k < 0 {{ print({printed}); }} f{}(k) + 1 }}", index + 1)
    });
    agree(&format!("{functions} fn f45(k: int) -> int = k; f0(n)"));
}
