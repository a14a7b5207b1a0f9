//! `repl`, through a pipe and on a terminal.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Folder, Run, SDTC};

fn repl(input: impl AsRef<[u8]>) -> Run {
    Folder::new().sdtc_with_stdin(&["repl", "--max-steps=1000"], input)
}

#[test]
fn names_and_functions_stay_and_entries_may_be_long() {
    let run =
        repl("var n = 2\nfn next() -> int {\n  n += 1;\n\n  n\n}\n\n# a note\nnext() +\n10\nn\n:quit\n99");
    assert_eq!(run, Run { code: Some(0), stdout: "13\n3\n".into(), stderr: String::new() });
}

#[test]
fn an_error_loses_no_definition() {
    let run = repl("let a = 4;\nlet b = nobody;\n1 + )\na // 0\nwhile true {}\na\n(a");
    let run = run.fails(0, &["<repl>:2:9", "<repl>:3:", "zero", "step limit", "<repl>:7:"]);
    assert_eq!(run.stdout, "4\n");
}

#[test]
fn piped_entries_may_be_in_any_encoding() {
    let utf16: Vec<_> = "\u{feff}let ö = 1;\r\nö + 1\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [&utf16[..], b"let \xf6 = 1;\r\xf6 + 1", "\u{feff}let o\u{308} = 1;\nö + 1".as_bytes()] {
        assert_eq!(repl(input).ok(), "2\n");
    }
}

#[test]
fn each_answer_comes_before_the_next_entry_is_read() {
    let folder = Folder::new();
    let mut child =
        folder.command(SDTC).arg("repl").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (entry, answer) in [("6 * 7", "42"), ("1 < 2", "true")] {
        writeln!(child.stdin.as_ref().unwrap(), "{entry}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_prompts() {
    if !crate::support::has_tool("script") {
        return;
    }
    let screen = Folder::new()
        .shell("printf '(6 *\\n7)\\n:quit\\n' | TERM=dumb script -qec 'sdtc repl' /dev/null")
        .ok();
    assert!(screen.contains(">>> ") && screen.contains("... ") && screen.contains("42"), "{screen}");
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_stops_an_entry_and_keeps_the_session() {
    if !crate::support::has_tool("script") {
        return;
    }
    let folder = Folder::new();
    let mut command = folder.command("script");
    command.args(["-qec", r#"exec "$SDTC" repl --max-steps 1000000000"#, "/dev/null"]);
    command.envs([("SDTC", SDTC), ("TERM", "dumb")]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut keys = child.stdin.take().unwrap();
    let mut screen = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    for (typed, shown) in
        [("let n = 6\nprint(n * 7); while true {}\n", "42"), ("\u{3}", "interrupted"), ("n * 111\n", "666")]
    {
        keys.write_all(typed.as_bytes()).unwrap();
        assert!(screen.any(|line| line.contains(shown)), "{shown}");
    }
    keys.write_all(b":quit\n").unwrap();
    assert!(child.wait().unwrap().success());
}
