//! `Formula::eval_columns` and `par_eval_columns`.

use std::sync::atomic::{AtomicU32, Ordering};
use std::thread;

use sdtc::{Builder, ColumnPath, ErrorKind, Formula};

use crate::{assert_equals_eval, bits, columns, run, slices};

const MIXED: &str = "let s = sin(x * y); s > 0 ? s * exp(-y^2) : log(abs(x)) + abs(y)^x";
const LOOPING: &str = "var sum = 0.0; for i in 0..3 { sum += x * i - y; } sum";

fn compile(text: &str) -> Formula {
    Formula::compile(text, &["x", "y"]).unwrap()
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

#[test]
fn only_what_may_fail_or_repeat_takes_the_scalar_loop() {
    let vector = [
        "x",
        "2.5",
        "x > y",
        "(x > 0) * 2",
        "max(x, y)",
        "var t = x; fn f() { t = y; } if y > 0 { f(); } t",
        "fn f(t) -> float { return t * t; } f(x)",
    ];
    let scalar = [
        LOOPING,
        "x > 0 and x < 9 ? int(x) : 0",
        "(x > 0) * 9007199254740993",
        "x > 0 ? 7 // (x > 0) : 0",
        "let a = [x, y]; a[x > 0 ? 1 : 0]",
        "var t = x; fn f() { if y > 0 { return; } t = y; } f(); t",
        "fn f(t) = t > 1 and t < 99 ? f(t / 2) : t; f(x)",
    ];
    for (texts, path) in [(vector, ColumnPath::Vector), (scalar, ColumnPath::Scalar)] {
        for text in texts {
            assert_eq!(compile(text).column_path().unwrap(), path, "{text}");
            assert_equals_eval(&compile(text), &columns(2, 100, 1), text);
        }
    }
}

#[test]
fn functions_are_within_four_ulp_of_eval() {
    let unary =
        "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 log log2 log10 log1p cbrt erf";
    let others =
        ["x^y", "x^2.5", "2^x", "hypot(x, y)", "atan2(y, x)", "log(x, y)", "log(x, 3)"].map(String::from);
    let data = columns(2, 300, 2);
    for text in unary.split(' ').map(|name| format!("{name}(x)")).chain(others) {
        let formula = compile(&text);
        assert_eq!(formula.column_path().unwrap(), ColumnPath::Vector, "{text}");
        let wanted: Vec<_> =
            data[0].iter().zip(&data[1]).map(|(&x, &y)| formula.eval(&[x, y]).unwrap()).collect();
        let worst =
            bits(&run(&formula, &data)).into_iter().zip(bits(&wanted)).map(|(a, b)| a.abs_diff(b)).max();
        assert!(worst <= Some(4), "{text} is {worst:?} ulp off");
    }
}

#[test]
fn a_row_has_one_result_at_any_length_and_alignment() {
    let data = columns(2, 70, 3);
    for formula in [MIXED, LOOPING, "x / y"].map(compile) {
        let wanted = run(&formula, &data);
        for (length, start) in (0..=65).flat_map(|length| (0..4).map(move |start| (length, start))) {
            let rows = start..start + length;
            let mut results = [7.0; 70];
            formula
                .eval_columns(&[&data[0][rows.clone()], &data[1][rows.clone()]], &mut results[1..=length])
                .unwrap();
            assert_eq!(bits(&results[1..=length]), bits(&wanted[rows]));
            assert_eq!([results[0], results[length + 1]], [7.0; 2], "the floats around the results");
        }
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let data = columns(2, 20_011, 4);
    for formula in [MIXED, LOOPING].map(compile) {
        let wanted = bits(&run(&formula, &data));
        for threads in [1, 2, 5] {
            let mut results = vec![0.0; wanted.len()];
            on_threads(threads, || formula.par_eval_columns(&slices(&data), &mut results)).unwrap();
            assert!(bits(&results) == wanted, "on {threads} threads");
        }
    }
}

#[test]
fn an_error_names_the_first_row_that_fails() {
    let formula = Formula::compile("12 // int(x)", &["x"]).unwrap();
    let mut xs = vec![4.0; 20_000];
    xs[9_999..].fill(f64::NAN);
    xs[9_998] = 0.0;
    for call in [Formula::eval_columns, Formula::par_eval_columns] {
        let mut results = vec![0.0; xs.len()];
        let error = on_threads(4, || call(&formula, &[&xs], &mut results)).unwrap_err();
        assert_eq!((error.kind(), error.row()), (ErrorKind::Runtime, Some(9_998)));
        assert_eq!(error.diagnostics()[0].code(), "division-by-zero");
        assert!(results[..9_998].iter().all(|&result| result == 3.0));
    }
}

#[test]
fn ints_and_limits_are_checked_in_each_row() {
    let failing_row =
        |formula: Formula| formula.eval_columns(&[&[1.0, 2.0, 2.5]], &mut [0.0; 3]).unwrap_err().row();
    assert_eq!(failing_row(Formula::compile("input n: int; n * 0.5", &[]).unwrap()), Some(2));
    assert_eq!(failing_row(Formula::compile("input on: bool; not on", &[]).unwrap()), Some(1));
    assert_eq!(
        run(&Formula::compile("input on: bool; on ? 5 : 7", &[]).unwrap(), &[vec![1.0, 0.0]]),
        [5.0, 7.0]
    );
    let limited = Builder::new().inputs(["x"]).max_steps(1);
    assert_eq!(failing_row(limited.compile("fn f(t) = t; x > 1 ? f(f(x)) : f(x)").unwrap()), Some(1));
}

#[test]
fn wrong_calls_are_errors() {
    let (two, three) = (&[0.0; 2][..], &[0.0; 3][..]);
    let cases = [
        ("x + y", vec![two], "input-count"),
        ("x + y", vec![two; 3], "input-count"),
        ("x + y", vec![three; 2], "column-length"),
        ("x", vec![two, &[]], "column-length"),
        ("let _a = x;", vec![two; 2], "no-value"),
    ];
    for (text, columns, code) in cases {
        for call in [Formula::eval_columns, Formula::par_eval_columns] {
            assert_eq!(
                call(&compile(text), &columns, &mut [0.0; 2]).unwrap_err().diagnostics()[0].code(),
                code
            );
        }
    }
}

#[test]
fn a_formula_without_inputs_fills_the_results() {
    let mut results = [0.0; 40];
    Formula::compile("6 * 7", &[]).unwrap().par_eval_columns(&[], &mut results).unwrap();
    assert_eq!(results, [42.0; 40]);
}

#[test]
fn an_impure_host_function_sees_the_rows_in_order() {
    let calls = AtomicU32::new(0);
    let builder = Builder::new().function("count", 0, move |_| calls.fetch_add(1, Ordering::Relaxed).into());
    let formula = builder.compile("count()").unwrap();
    let mut results = vec![0.0; 20_000];
    on_threads(4, || formula.par_eval_columns(&[], &mut results)).unwrap();
    assert!(results.into_iter().eq((0..20_000).map(f64::from)));
}

#[test]
fn fast_math_changes_only_the_last_digits() {
    let text = "(x * y - 1) / y + (200 - x * x) / y + x * 3 + x / 7";
    let fast = Builder::new().inputs(["x", "y"]).fast_math(true).compile(text).unwrap();
    let data = [1.1, 0.7].map(|start| (0..100).map(|row| start + f64::from(row) / 10.0).collect());
    let (fast, exact) = (run(&fast, &data), run(&compile(text), &data));
    assert_ne!(fast, exact);
    assert!(fast.iter().zip(exact).all(|(fast, exact)| (fast / exact - 1.0).abs() < 1e-14));
}

fn finite_columns(count: usize) -> Vec<Vec<f64>> {
    let mut rng = fastrand::Rng::with_seed(5);
    (0..count).map(|_| (0..70).map(|_| rng.f64() + 0.5).collect()).collect()
}

#[test]
fn seven_hundred_inputs() {
    let names: Vec<_> = (0..700).map(|index| format!("v{index}")).collect();
    let sum = names
        .iter()
        .zip(1..)
        .map(|(name, weight)| format!("{name} * {weight}"))
        .collect::<Vec<_>>()
        .join(" + ");
    for (text, path) in [(format!("int({sum})"), ColumnPath::Scalar), (sum, ColumnPath::Vector)] {
        let formula = Builder::new().inputs(&names).compile(&text).unwrap();
        assert_eq!(formula.column_path().unwrap(), path);
        assert_equals_eval(&formula, &finite_columns(700), &text);
    }
}

#[test]
fn giant_formulas_run_on_a_small_stack() {
    let joined = |part: &dyn Fn(usize) -> String, glue| (1..=1500).map(part).collect::<Vec<_>>().join(glue);
    let texts = [
        joined(&|n| format!("x * {n}.5 % y"), " + "),
        joined(&|n| format!("(x * {n}"), " - ") + &")".repeat(1500),
        joined(&|n| format!("let t{n} = x * {n};"), " ") + &joined(&|n| format!("t{n}"), " + "),
        joined(&|n| format!("x < {n} / 1000 ? y * {n} :"), " ") + " 0",
    ];
    let work = move || {
        for text in texts {
            let formula = compile(&text);
            assert_eq!(formula.column_path().unwrap(), ColumnPath::Vector);
            assert_equals_eval(&formula, &finite_columns(2), &text);
        }
        let longest_functions = run(&compile("cbrt(x)^y + atan2(x, y) + erf(x)"), &[vec![8.0], vec![3.0]]);
        assert!((longest_functions[0] - 9.0 - 8.0_f64.atan2(3.0)).abs() < 1e-14);
    };
    thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn threads_share_compile_and_drop_formulas() {
    let data = columns(2, 100, 6);
    let wanted = bits(&run(&compile(MIXED), &data));
    let shared = compile(MIXED);
    thread::scope(|scope| {
        for thread in 0..16 {
            let (shared, data, wanted) = (shared.clone(), &data, &wanted);
            scope.spawn(move || {
                for round in 0..5 {
                    assert_eq!(&bits(&run(&shared, data)), wanted);
                    let text = format!("x * {thread} - y / {round}");
                    assert_equals_eval(&compile(&text), data, &text);
                }
            });
        }
        drop(shared);
    });
}
