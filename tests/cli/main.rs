//! The command line, as a user meets it.
#![cfg(feature = "cli")]

#[path = "../support/mod.rs"]
mod support;

#[test]
fn completions_know_the_commands() {
    assert!(support::sdtc(&["completions", "bash"]).ok().contains("grammar"));
}
