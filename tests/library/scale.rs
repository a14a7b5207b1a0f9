//! Giant programs, on a thread with a small stack. Their values depend on `x`, so nothing folds away.

use sdtc::{ErrorKind, Formula};

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

/// Evaluates and compiles at `x = 1`.
fn gives(text: String, value: f64) {
    on_a_small_stack(move || {
        assert_eq!(sdtc::eval(&text, &[("x", 1.0)]).unwrap(), value);
        assert_eq!(Formula::compile(&text, &["x"]).unwrap().eval(&[1.0]).unwrap(), value);
    });
}

fn repeated(count: u32, piece: impl Fn(u32) -> String) -> String {
    (1..=count).map(piece).collect()
}

#[test]
fn a_sum_of_100_000_terms() {
    gives(format!("x{}", " + x".repeat(99_999)), 100_000.0);
}

#[test]
fn brackets_10_000_deep() {
    gives(format!("{}x{}", "(x + ".repeat(10_000), ")".repeat(10_000)), 10_001.0);
}

#[test]
fn a_chain_of_100_000_lets() {
    let lets = repeated(100_000, |n| format!("let a{n} = a{} + x;\n", n - 1));
    gives(format!("let a0 = x;\n{lets}a100000"), 100_001.0);
}

#[test]
fn a_row_of_50_000_ifs() {
    let ifs = repeated(50_000, |n| format!("if s < {n} {{ s += 2 * x; }}\n"));
    gives(format!("var s = 0.0;\n{ifs}s"), 50_000.0);
}

#[test]
fn a_chain_of_10_000_functions() {
    let functions = repeated(10_000, |n| format!("fn f{n}(a) = f{}(a) + x;\n", n - 1));
    gives(format!("fn f0(a) = a;\n{functions}f10000(x)"), 10_001.0);
}

#[test]
fn deep_and_endless_recursion() {
    gives("fn f(n) = n < 1 ? 0 : x + f(n - 1); f(100000)".into(), 100_000.0);
    on_a_small_stack(|| {
        let text = "fn f(n) = 1 + f(n + 1); f(0)";
        assert_eq!(sdtc::eval(text, &[]).unwrap_err().kind(), ErrorKind::Runtime);
        assert_eq!(Formula::compile(text, &[]).unwrap().eval(&[]).unwrap_err().kind(), ErrorKind::Runtime);
    });
}

#[test]
fn a_giant_broken_program_gets_a_short_answer() {
    on_a_small_stack(|| {
        for text in ["(".repeat(10_000), "nobody + ".repeat(10_000) + "1", "1 + ) ".repeat(10_000)] {
            let error = Formula::compile(&text, &[]).unwrap_err();
            assert!(error.diagnostics().len() <= 101 && error.render().len() < 200_000);
        }
    });
}
