//! Each limit of the front end, from both sides.

use sdtc_text::MAX_DIAGNOSTICS;
use sdtc_translate::{MAX_FUNCTION_NESTING, MAX_NESTING, MAX_SOURCE_BYTES};

use crate::diagnostics;

fn codes(source: &str) -> Vec<&'static str> {
    diagnostics(source).iter().map(|diagnostic| diagnostic.code).collect()
}

#[test]
fn source_size() {
    let mut source = "#".repeat(MAX_SOURCE_BYTES);
    assert_eq!(codes(&source), [""; 0]);
    source.push('#');
    assert_eq!(codes(&source), ["size-limit"]);
}

#[test]
fn nesting_of_brackets() {
    let nested = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(codes(&nested(MAX_NESTING)), [""; 0]);
    assert_eq!(codes(&nested(MAX_NESTING + 1)), ["nesting-limit"]);
}

#[test]
fn nesting_of_functions() {
    let nested = |depth| format!("{}{}", "fn _f() {".repeat(depth as usize), "}".repeat(depth as usize));
    assert_eq!(codes(&nested(MAX_FUNCTION_NESTING)), [""; 0]);
    assert_eq!(codes(&nested(MAX_FUNCTION_NESTING + 1)), ["nesting-limit"]);
}

#[test]
fn number_of_diagnostics() {
    for (mistake, code) in [("1 and true;", "type-mismatch"), ("print(1, 2, 3 4, 5, 6);", "syntax")] {
        assert_eq!(codes(&mistake.repeat(MAX_DIAGNOSTICS)), [code; MAX_DIAGNOSTICS]);
        assert_eq!(
            codes(&mistake.repeat(10 * MAX_DIAGNOSTICS))[MAX_DIAGNOSTICS - 1..],
            [code, "diagnostic-limit"]
        );
    }
}

#[test]
fn arrays_are_freed_on_every_way_out() {
    let program = "fn f(v: [int]) -> int { let own = [0; 100]; if true { let more = [0; 100]; return v[0] + own[0] + more[0]; } 0 }
        var sum = 0;
        for i in 0..100 {
            let a = [1; 100];
            while true { let _b = [0; 100]; break; }
            sum += f([1; 100]) + [1; 100][i];
            [0; 100];
            if i > 0 { let _c = [0; 100]; continue; }
            sum += a[0];
        }
        sum";
    for engine in ["jit", "stack"] {
        let run =
            |bytes| crate::support::sdtc(&["run", "-e", program, "--engine", engine, "--max-memory", bytes]);
        assert_eq!(run("3200").ok(), "201\n");
        run("3199").fails(3, &["memory limit"]);
    }
}
