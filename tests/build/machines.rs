//! Builds and runs executables for this machine, and under qemu for aarch64.

use std::process::Command;

use crate::support::{Folder, Run, has_tool};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    Host,
    Aarch64,
}

impl Machine {
    /// Those whose tools are installed.
    pub fn all() -> Vec<Self> {
        let can_emulate =
            cfg!(target_arch = "x86_64") && has_tool("aarch64-linux-gnu-gcc") && has_tool("qemu-aarch64");
        [Self::Host].into_iter().chain(can_emulate.then_some(Self::Aarch64)).collect()
    }

    /// `sdtc build` for this machine, with its usual C compiler.
    pub fn build(self, folder: &Folder, args: &[&str]) -> Run {
        let mut command = folder.command("sdtc");
        command.arg("build").args(args).env_remove("CC");
        if self == Self::Aarch64 {
            command.args(["--target", "aarch64-unknown-linux-gnu"]);
        }
        Run::of(&mut command, "")
    }

    pub fn c_compiler(self) -> &'static str {
        match self {
            Self::Host => "cc",
            Self::Aarch64 => "aarch64-linux-gnu-gcc",
        }
    }

    /// Runs the folder's `main`.
    pub fn run(self, folder: &Folder, args: &[&str]) -> Run {
        let mut command = match self {
            Self::Host => Command::new(folder.path("main")),
            Self::Aarch64 => folder.command("qemu-aarch64"),
        };
        if self == Self::Aarch64 {
            command.args(["-L", "/usr/aarch64-linux-gnu", "main"]);
        }
        Run::of(command.args(args), "")
    }
}

/// A program in `main.expr`, and its executable `main`.
pub struct Built {
    pub folder: Folder,
    machine: Machine,
    flags: Vec<String>,
}

impl Built {
    #[track_caller]
    pub fn new(source: &str) -> Self {
        Self::on(Machine::Host, source, &[])
    }

    /// The flags are such as `run` has too.
    #[track_caller]
    pub fn on(machine: Machine, source: &str, flags: &[&str]) -> Self {
        let folder = Folder::with("main.expr", source);
        machine.build(&folder, &[&["main.expr", "-o", "main"], flags].concat()).ok();
        Self { folder, machine, flags: flags.iter().map(|&flag| flag.to_owned()).collect() }
    }

    pub fn run(&self, inputs: &[&str]) -> Run {
        self.machine.run(&self.folder, inputs)
    }

    /// Runs the executable, and asserts that it prints and ends as the stack machine does.
    #[track_caller]
    pub fn agrees(&self, inputs: &[&str]) -> Run {
        let mut command = self.folder.command("sdtc");
        command.args(["run", "main.expr", "--engine", "stack"]).args(&self.flags);
        let expected = Run::of(command.args(inputs.iter().map(|input| format!("--set={input}"))), "");
        let run = self.run(inputs);
        let context = format!("on {:?} at {inputs:?}", self.machine);
        for (line, (got, wanted)) in run.stdout.lines().zip(expected.stdout.lines()).enumerate() {
            assert_eq!(got, wanted, "line {} {context}", line + 1);
        }
        assert_eq!((run.code, errors(&run)), (expected.code, errors(&expected)), "{context}");
        assert_eq!(run.stdout, expected.stdout, "{context}");
        run
    }
}

/// The message of each error, and the place that the next line names.
fn errors(run: &Run) -> Vec<(&str, Option<&str>)> {
    let pairs = run.stderr.lines().zip(run.stderr.lines().skip(1));
    let errors = pairs.filter(|(line, _)| line.starts_with("Error: "));
    errors.map(|(line, next)| (line, next.split(' ').find(|word| word.starts_with("main.expr:")))).collect()
}
