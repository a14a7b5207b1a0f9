//! Values and errors.

use std::thread;

use sdtc::{Builder, Error, ErrorKind, Formula, Instance, Type, Value};

#[track_caller]
pub fn code<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind) -> String {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    error.diagnostics()[0].code().to_owned()
}

#[test]
fn both_ways_give_every_result_as_a_float() {
    for (text, value) in
        [("x / 2", 1.5), ("7 // 2", 3.0), ("x > 1", 1.0), ("int(x) + 1", 4.0), ("input x: int; x % 2", 1.0)]
    {
        assert_eq!(sdtc::eval(text, &[("x", 3.0)]).unwrap(), value);
        assert_eq!(Formula::compile(text, &["x"]).unwrap().eval(&[3.0]).unwrap(), value);
    }
}

#[test]
fn text_and_names_need_no_tidying() {
    let text = "\u{feff}# a note\rgro\u{308}ße *\r\n`höhe in m`";
    assert_eq!(sdtc::eval(text, &[("größe", 2.0), ("ho\u{308}he in m", 3.0)]).unwrap(), 6.0);
    assert_eq!(
        Formula::compile(text, &["größe", "ho\u{308}he in m"]).unwrap().eval(&[2.0, 3.0]).unwrap(),
        6.0
    );
}

#[test]
fn a_wrong_call_is_an_error() {
    let sum = Formula::compile("x + y", &["x", "y"]).unwrap();
    for values in [&[][..], &[1.0], &[1.0, 2.0, 3.0]] {
        assert_eq!(code(sum.eval(values), ErrorKind::Usage), "input-count");
    }
    assert_eq!(code(sum.run(&[1.into(), true.into()]), ErrorKind::Usage), "input-type");
    assert_eq!(code(Formula::compile("x", &["x", "x"]), ErrorKind::Usage), "doubled-name");

    let whole = Builder::new().input("n", Type::Int).compile("n").unwrap();
    for value in [0.5, f64::NAN, f64::INFINITY, 1e19] {
        assert_eq!(code(whole.eval(&[value]), ErrorKind::Usage), "input-type");
    }
    assert_eq!(code(whole.run(&[1.0.into()]), ErrorKind::Usage), "input-type");
}

#[test]
fn a_program_without_a_value_runs_but_does_not_evaluate() {
    let formula = Formula::compile("let _a = 1;", &[]).unwrap();
    assert_eq!(formula.run(&[]).unwrap(), None);
    assert_eq!(code(formula.eval(&[]), ErrorKind::Source), "no-value");
    assert_eq!(code(sdtc::eval("", &[]), ErrorKind::Source), "no-value");
}

#[test]
fn all_errors_come_as_data_and_as_text() {
    let error = Builder::new().source_name("a.expr").compile("first +\r\n\tsecond").unwrap_err();
    let places = error.diagnostics().iter().map(|diagnostic| &diagnostic.labels()[0]);
    assert!(
        places.map(|place| (place.line, place.column, place.span.clone())).eq([(1, 1, 0..5), (2, 2, 10..16)])
    );
    assert_eq!(error.to_string(), "a.expr:1:1: unknown name `first` (and 1 more)");
    assert_eq!(error.render(), error.diagnostics().iter().map(sdtc::Diagnostic::render).collect::<String>());
    assert!(error.render().contains("a.expr:2:2") && error.render_ansi().contains('\x1b'));
}

#[test]
fn a_formula_outlives_its_run_time_errors() {
    let formula =
        Formula::compile("input n: int;\nfn f(k: int) -> int = k == 0 ? 0 : 1 + f(k - 1);\n100 // f(n)", &[])
            .unwrap();
    assert_eq!(code(formula.eval(&[0.0]), ErrorKind::Runtime), "division-by-zero");
    assert_eq!(code(formula.eval(&[-1.0]), ErrorKind::Runtime), "stack-full");
    assert_eq!(formula.run(&[4.into()]).unwrap(), Some(Value::Int(25)));
}

#[test]
fn free_names_mind_only_the_syntax() {
    assert_eq!(
        sdtc::free_names("input n: int; f(b) + (true ? a : pi) + (1 and 2)").unwrap(),
        ["a", "b", "n"]
    );
    assert!(sdtc::free_names("f(1)").unwrap().is_empty());
    assert_eq!(Builder::new().constant("g", 9.81).free_names("g * t").unwrap(), ["t"]);
    assert_eq!(sdtc::free_names("a +").unwrap_err().kind(), ErrorKind::Source);
    let names: Vec<_> = (0..700).map(|index| format!("x{index:03}")).collect();
    assert_eq!(sdtc::free_names(&names.join(" + ")).unwrap(), names);
}

#[test]
fn threads_share_compile_and_drop_formulas() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    let _ =
        (is_shareable::<Formula>, is_shareable::<Builder>, is_shareable::<Instance>, is_shareable::<Error>);

    let text = "var sum = 0.0; fn add(k) { sum += k; } for i in 0..100 { add(x * i); } sum";
    let shared = Formula::compile(text, &["x"]).unwrap();
    let spawn = |shared: Formula| {
        thread::spawn(move || {
            for round in 0..20 {
                let own = Formula::compile(&format!("x + {round}"), &["x"]).unwrap();
                let x = own.eval(&[1.0]).unwrap();
                assert_eq!(shared.eval(&[x]).unwrap(), f64::from(round + 1) * 4950.0);
            }
        })
    };
    let threads: Vec<_> = vec![shared; 8].into_iter().map(spawn).collect();
    threads.into_iter().for_each(|thread| thread.join().unwrap());
}

#[test]
fn a_result_is_two_words() {
    assert_eq!(size_of::<Result<f64, Error>>(), 16);
}
