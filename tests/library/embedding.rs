//! Host functions, `print`, limits, and calls into a program.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::channel;

use sdtc::{Builder, ErrorKind, Value};

use crate::formulas::code;

/// A host function, and how often it has been called.
fn counted() -> (impl Fn(&[f64]) -> f64, Arc<AtomicUsize>) {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&calls);
    let function = move |arguments: &[f64]| {
        counter.fetch_add(1, Ordering::Relaxed);
        arguments[0]
    };
    (function, calls)
}

#[test]
fn a_pure_function_is_folded_and_shared_and_an_impure_one_never() {
    let text = "f(1) + f(x) + f(x)";
    for (is_pure, when_compiled, when_run) in [(true, 1, 1), (false, 0, 3)] {
        let (function, calls) = counted();
        let builder = Builder::new().inputs(["x"]);
        let builder = if is_pure {
            builder.pure_function("f", 1, function)
        } else {
            builder.function("f", 1, function)
        };
        let formula = builder.compile(text).unwrap();
        assert_eq!(calls.swap(0, Ordering::Relaxed), when_compiled);
        assert_eq!(formula.eval(&[2.0]).unwrap(), 5.0);
        assert_eq!(calls.load(Ordering::Relaxed), when_run);
    }
}

#[test]
fn a_host_function_lives_as_long_as_its_formula() {
    let (function, calls) = counted();
    let formula = Builder::new().function("f", 1, function).compile("f(2)").unwrap();
    assert_eq!(formula.clone().eval(&[]).unwrap(), 2.0);
    drop(formula);
    assert_eq!(Arc::strong_count(&calls), 1);
}

#[test]
fn a_panic_in_the_host_is_an_error() {
    let builder =
        Builder::new().pure_function("boom", 0, |_| panic!("no fuel")).on_print(|_| panic!("no paper"));
    let error = builder.compile("1 + boom()").unwrap().eval(&[]).unwrap_err();
    assert!(error.kind() == ErrorKind::Runtime && error.to_string().contains("no fuel"), "{error}");
    assert_eq!(code(builder.compile("print(1);").unwrap().run(&[]), ErrorKind::Runtime), "output");
}

#[test]
fn a_host_function_may_use_the_library() {
    let inner = sdtc::Formula::compile("int(x) * 2", &["x"]).unwrap();
    let builder =
        Builder::new().function("f", 1, move |x| inner.eval(x).unwrap() + sdtc::eval("1", &[]).unwrap());
    assert_eq!(builder.compile("f(f(1))").unwrap().eval(&[]).unwrap(), 7.0);
}

#[test]
fn print_gives_whole_lines() {
    let (sender, lines) = channel();
    let builder = Builder::new().on_print(move |line| sender.send(line.to_owned()).unwrap());
    builder.compile(r#"for i in 0..2 { print("i", i, i > 0); } print(""); 1"#).unwrap().eval(&[]).unwrap();
    assert!(lines.try_iter().eq(["i 0 false", "i 1 true", ""]));
}

#[test]
fn each_run_has_the_whole_limit() {
    let builder = Builder::new().max_steps(10).max_memory(80);
    let formula = builder.compile("input n, m: int; let a = [0; m]; for _i in 0..n {} len(a)").unwrap();
    for _ in 0..2 {
        assert_eq!(formula.eval(&[10.0, 10.0]).unwrap(), 10.0);
        assert_eq!(code(formula.eval(&[11.0, 10.0]), ErrorKind::Runtime), "step-limit");
        assert_eq!(code(formula.eval(&[10.0, 11.0]), ErrorKind::Runtime), "memory-limit");
    }
}

const LIBRARY: &str = "
    input size: int;
    var seen = [0; size];
    fn see(i: int) -> int { seen[i] += 1; seen[i] }
    fn count(flags: [bool]) -> int { var n = 0; for i in 0..len(flags) { n += flags[i]; } n }
    fn clear(v: [int]) { fn inner() { v[0] = 0; } inner(); }
    size * 2";

#[test]
fn functions_share_the_variables_of_their_own_instance() {
    let [mut one, mut other] =
        [2, 3].map(|size| Builder::new().instantiate(LIBRARY, &[size.into()]).unwrap());
    assert_eq!(one.result(), Some(Value::Int(4)));
    assert!(one.functions().eq(["clear", "count", "see"]));
    assert_eq!(one.call("see", [1.into()]).unwrap(), Some(Value::Int(1)));
    assert_eq!(code(one.call("see", [2.into()]), ErrorKind::Runtime), "index-out-of-bounds");
    assert_eq!(one.call("see", [1.into()]).unwrap(), Some(Value::Int(2)));
    assert_eq!(other.call("see", [1.into()]).unwrap(), Some(Value::Int(1)));
}

#[test]
fn arguments_are_checked() {
    let mut instance = Builder::new().instantiate(LIBRARY, &[1.into()]).unwrap();
    let mut ints = [7_i64, 8];
    assert_eq!(instance.call("count", [[true, false, true].as_slice().into()]).unwrap(), Some(Value::Int(2)));
    assert_eq!(code(instance.call("inner", []), ErrorKind::Usage), "unknown-function");
    assert_eq!(code(instance.call("see", []), ErrorKind::Usage), "argument-count");
    assert_eq!(code(instance.call("see", [1.0.into()]), ErrorKind::Usage), "argument-type");
    assert_eq!(code(instance.call("clear", [ints.as_slice().into()]), ErrorKind::Usage), "argument-type");
    assert_eq!(instance.call("clear", [ints.as_mut_slice().into()]).unwrap(), None);
    assert_eq!(ints, [0, 8]);
}
