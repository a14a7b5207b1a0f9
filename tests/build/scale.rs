//! Large programs build, and give the right value.

use crate::machines::{Built, Machine};
use crate::support::Folder;

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn the_last_of_many_prints_and_checks_has_its_own_text_and_line() {
    let source =
        "input n: int;\n".to_owned() + &repeated(2000, |i| format!("print(\"line{i}\", 1 // (n - {i}));\n"));
    for machine in Machine::all() {
        let run = Built::on(machine, &source, &[]).agrees(&["n=1999"]).fails(3, &["main.expr:2001:"]);
        assert!(run.stdout.ends_with("line1997 0\nline1998 1\n"));
    }
}

#[test]
fn many_inputs() {
    let source = repeated(1001, |i| format!("input x{i}: int;\n")) + &repeated(1001, |i| format!("+x{i}"));
    let inputs: Vec<_> = (0..1001).rev().map(|i| format!("x{i}={i}")).collect();
    let built = Built::new(&source);
    assert_eq!(built.run(&inputs.iter().map(String::as_str).collect::<Vec<_>>()).ok(), "500500\n");
    assert_eq!(built.run(&[]).fails(1, &[]).stderr.matches("Error").count(), sdtc_text::MAX_DIAGNOSTICS);
    built.folder.sdtc(&["build", "main.expr", "--emit", "obj", "-o", "a.o"]).fails(1, &["limit of 1000"]);
}

#[test]
fn a_function_of_an_object_has_at_most_a_thousand_parameters() {
    let function = |count: usize| {
        format!("fn f(x{}) = x + p1 * p999;", repeated(count - 1, |i| format!(", p{}", i + 1)))
    };
    let folder = Folder::with("a.expr", function(1001));
    let build = ["build", "a.expr", "--emit", "obj", "-o", "a.o"];
    folder.sdtc(&build).fails(1, &["`f`", "limit of 1000"]);
    assert_eq!(folder.names(), ["a.expr"]);

    folder.write("a.expr", function(1000));
    folder.sdtc(&build).ok();
    let arguments = repeated(1000, |i| format!("{}, ", i + 1));
    let main = format!(
        "#include \"a.h\"\nint main(void) {{ sdtc_a_context c; double r; sdtc_a_init(&c);
        return sdtc_a_f(&c, {arguments}&r) || r != 2001; }}"
    );
    folder.write("main.c", main);
    folder.shell("cc main.c a.o -o main && ./main").ok();
}
