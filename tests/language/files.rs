//! Programs that state their own results, in comments.
//!
//! `#> text` is the next line of output. `#! code` is a diagnostic that starts on this line; in
//! `fault/`, where each line is a program of its own, it is a part of the run-time error.

use sdtc_text::LineIndex;

use crate::support::sdtc;
use crate::{diagnostics, programs_in};

const ENGINES: [&str; 2] = ["jit", "stack"];

#[test]
fn programs_print_what_they_say() {
    for (path, source) in programs_in("tests/language/ok") {
        let wanted: String = source
            .lines()
            .filter_map(|line| line.split_once("#> "))
            .map(|(_, text)| format!("{text}\n"))
            .collect();
        for engine in ENGINES {
            let run = sdtc(&["run", &path, "--engine", engine]);
            assert_eq!(run.stderr, "", "{path}");
            assert_eq!(run.ok(), wanted, "{path} on {engine}");
        }
    }
}

#[test]
fn each_mistake_gives_its_one_diagnostic() {
    for (path, source) in programs_in("tests/language/err") {
        let marks =
            (1..).zip(source.lines()).filter_map(|(line, text)| Some((line, text.split_once("#! ")?.1)));
        let wanted: Vec<_> =
            marks.flat_map(|(line, codes)| codes.split(' ').map(move |code| (line, code))).collect();
        let lines = LineIndex::new(&source);
        let place = |span: sdtc_text::Span| lines.position(span.start as _).line;
        let found: Vec<_> =
            diagnostics(&source).iter().map(|found| (place(found.span().unwrap()), found.code)).collect();
        assert_eq!(found, wanted, "{path}");
    }
}

#[test]
fn run_time_errors_are_alike_in_both_engines() {
    for source in programs_in("tests/language/fault").values() {
        for (program, cause) in source.lines().filter_map(|line| line.split_once("#! ")) {
            let [jit, stack] = ENGINES
                .map(|engine| sdtc(&["run", "-e", program, "--engine", engine]).fails(3, &[cause, ":1:"]));
            assert_eq!(jit, stack);
        }
    }
}
