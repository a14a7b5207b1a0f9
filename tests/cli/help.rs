//! Help, completions and wrong usage.

use crate::support::{Folder, repository, sdtc};

/// The names under `Commands:` in a help text.
fn subcommands(help: &str) -> impl Iterator<Item = &str> {
    let listed =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help")
}

fn examples(help: &str) -> Vec<&str> {
    let listed = help.lines().skip_while(|line| !line.starts_with("Example")).skip(1);
    listed.take_while(|line| line.starts_with("  ")).map(str::trim).collect()
}

#[test]
fn every_command_has_an_example() {
    let mut waiting = vec![String::from("sdtc")];
    let mut seen = 0;
    while let Some(command) = waiting.pop() {
        let help = Folder::new().shell(&format!("{command} --help")).ok();
        assert!(examples(&help).iter().any(|example| example.contains(&command)), "{help}");
        waiting.extend(subcommands(&help).map(|name| format!("{command} {name}")));
        seen += 1;
    }
    assert!(seen > 10);
}

#[test]
fn the_examples_that_need_no_file_run() {
    for command in ["", "run", "check", "rpn", "infix", "repl", "completions"] {
        for example in examples(&Folder::new().shell(&format!("sdtc {command} --help")).ok()) {
            let run = Folder::new().shell(example.trim_end_matches("| dc"));
            assert_eq!((run.code, &*run.stderr), (Some(0), ""), "{example}");
        }
    }
}

#[test]
fn the_manual_names_every_command() {
    let manual = std::fs::read_to_string(repository("docs/command-line.md")).unwrap();
    for name in subcommands(&sdtc(&["--help"]).ok()) {
        assert!(manual.contains(&format!("`{name}")), "{name}");
    }
}

#[test]
fn completions_know_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = sdtc(&["completions", shell]).ok();
        assert!(script.contains("grammar") && script.contains("max-steps"), "{shell}");
    }
}

#[test]
fn wrong_usage_is_exit_2() {
    sdtc(&[]).fails(2, &["Usage"]);
    sdtc(&["run"]).fails(2, &["FILE", "-e"]);
    sdtc(&["run", "a.expr", "-e", "1"]).fails(2, &["-e"]);
    sdtc(&["run", "-e", "1", "--engine", "steam"]).fails(2, &["jit", "stack"]);
    sdtc(&["run", "-e", "x", "--set", "x"]).fails(2, &["x=1.5"]);
    sdtc(&["run", "-e", "1", "--max-memory", "99999999999G"]).fails(2, &["64M"]);
}

#[test]
fn a_wrong_argument_is_not_echoed_raw() {
    let run = Folder::new()
        .shell("CLICOLOR_FORCE=1 sdtc \"$(printf 'a\\033[2Jb\\007')\"")
        .fails(2, &["subcommand"]);
    assert!(!run.stderr.contains(['\x1b', '\x07']), "{run:?}");
}
