//! Makes an executable of an object, with the system's C compiler and our `main`.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, io};

use target_lexicon::{Environment, OperatingSystem};

use super::Target;

const SOURCES: [(&str, &str); 3] = [
    ("main.c", include_str!("c/main.c")),
    ("text.c", include_str!("c/text.c")),
    ("values.c", include_str!("c/values.c")),
];

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("cannot link an executable for `{0}`")]
    NoLinker(String),
    #[error("the variable CC is not a command: a quote is not closed, or it is not UTF-8")]
    BadVariable,
    #[error("cannot run the C compiler `{command}`")]
    Unreachable { command: String, cause: io::Error, advice: String },
    #[error("the C compiler `{command}` did not link the program")]
    Failed { command: String, output: String, advice: String },
    #[error("cannot use the folder for temporary files")]
    Scratch(#[from] io::Error),
}

impl LinkError {
    /// What the user can do about it.
    pub fn advice(&self) -> &str {
        match self {
            Self::NoLinker(_) => "write an object with --emit obj, and link it on that system",
            Self::BadVariable => "write it as in CC='clang --target=aarch64-linux-gnu'",
            Self::Unreachable { advice, .. } | Self::Failed { advice, .. } => advice,
            Self::Scratch(_) => "set TMPDIR to a folder with room in it",
        }
    }
}

/// A C compiler for one target.
pub(super) struct Linker {
    program: OsString,
    arguments: Vec<String>,
    advice: String,
}

impl Linker {
    /// `$CC`, or else the usual compiler for the target.
    pub fn new(target: &Target) -> Result<Self, LinkError> {
        let triple = target.triple();
        // Our `main` needs POSIX.
        if triple.operating_system == OperatingSystem::Windows {
            return Err(LinkError::NoLinker(triple.to_string()));
        }
        if let Some(variable) = env::var_os("CC").filter(|text| !text.to_string_lossy().trim().is_empty()) {
            let advice = format!("CC names it; set CC to a C compiler for {triple}, or unset it");
            let (program, arguments) = split_command(variable).ok_or(LinkError::BadVariable)?;
            return Ok(Self { program, arguments, advice });
        }
        let (program, package) =
            usual_compiler(target).ok_or_else(|| LinkError::NoLinker(triple.to_string()))?;
        let advice = format!("install {package}, or set CC to a C compiler for {triple}");
        Ok(Self { program: program.into(), arguments: Vec::new(), advice })
    }

    /// The bytes of the executable. `header` becomes the `program.h` of our `main`.
    pub fn link(self, object: &[u8], header: &str) -> Result<Vec<u8>, LinkError> {
        let folder = tempfile::Builder::new().prefix("sdtc-").tempdir()?;
        let path = |name| folder.path().join(name);
        for (name, text) in SOURCES.into_iter().chain([("program.h", header)]) {
            fs::write(path(name), text)?;
        }
        fs::write(path("program.o"), object)?;

        let ran = Command::new(&self.program)
            .args(["-std=c11", "-O1"])
            .args(&self.arguments)
            .args([path("main.c"), path("program.o"), "-o".into(), path("program")])
            .args(["-pthread", "-lm"])
            .stdin(Stdio::null())
            .output();
        let (command, advice) = (self.program.to_string_lossy().into_owned(), self.advice);
        match ran {
            Err(cause) => Err(LinkError::Unreachable { command, cause, advice }),
            Ok(ran) if ran.status.success() && path("program").is_file() => Ok(fs::read(path("program"))?),
            Ok(ran) => {
                let output = String::from_utf8_lossy(&[ran.stderr, ran.stdout].concat()).into_owned();
                Err(LinkError::Failed { command, output, advice })
            }
        }
    }
}

/// A program and its arguments, quoted as in a shell. The path of a file needs no quotes.
fn split_command(command: OsString) -> Option<(OsString, Vec<String>)> {
    if Path::new(&command).is_file() {
        return Some((command, Vec::new()));
    }
    let mut words = shlex::split(command.to_str()?)?.into_iter();
    Some((words.next()?.into(), words.collect()))
}

/// The compiler's name, and what to install for it.
fn usual_compiler(target: &Target) -> Option<(String, String)> {
    if target.is_host() {
        return Some(("cc".to_owned(), "gcc or clang (on Debian: apt install gcc libc6-dev)".to_owned()));
    }
    let triple = target.triple();
    let architecture = triple.architecture.to_string();
    match (triple.operating_system, triple.environment) {
        (OperatingSystem::Linux, Environment::Gnu | Environment::Unknown) => {
            let (gcc, libc) =
                if architecture == "aarch64" { ("aarch64", "arm64") } else { ("x86-64", "amd64") };
            let packages = format!("gcc-{gcc}-linux-gnu libc6-dev-{libc}-cross");
            Some((format!("{architecture}-linux-gnu-gcc"), format!("it (on Debian: apt install {packages})")))
        }
        (OperatingSystem::Linux, Environment::Musl) => Some((
            format!("{architecture}-linux-musl-gcc"),
            "it (on Debian: apt install musl-dev)".to_owned(),
        )),
        _ => None,
    }
}
