//! `sdtc run`: compiles a program and runs it.

use std::io::Write;

use sdtc_backend::{Compiled, Options};
use sdtc_translate::code::{Program, Value};
use sdtc_translate::{Notation, Translation, machine};

use crate::each::{Programs, Reporter, Stop};
use crate::failure::{Failure, Outcome};
use crate::limits::LimitArgs;
use crate::settings::Settings;

/// Compile a formula or program to native code, run it, and print its value
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sdtc run -e 'sqrt(x^2 + y^2)' --set x=3 --set y=4
  sdtc run --postfix -e '2 3 4 * +'")]
pub struct Args {
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    settings: Settings,
    /// What runs the program
    #[arg(long, value_enum, default_value_t = Engine::Jit)]
    engine: Engine,
    /// Read a formula in reverse Polish notation
    #[arg(long)]
    postfix: bool,
    #[command(flatten)]
    limits: LimitArgs,
    /// Let native code fuse multiplications with additions, and multiply by reciprocals
    #[arg(long)]
    fast_math: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engine {
    /// Native code
    Jit,
    /// The stack machine, which interprets postfix code
    Stack,
}

pub fn run(args: Args) -> Outcome {
    args.programs.each(|text, out, reporter| args.run_one(text, out, reporter))
}

impl Args {
    fn run_one(&self, text: &str, out: &mut dyn Write, reporter: &mut Reporter) -> Result<(), Stop> {
        let notation = if self.postfix { Notation::Postfix } else { Notation::Infix };
        let Translation { program, mut diagnostics, free_names } = self.settings.translate(text, notation);
        let Some(program) = program else { return Err(Stop::Invalid(diagnostics)) };
        if !self.programs.lines {
            diagnostics.extend(self.settings.unused(&free_names));
        }
        reporter.report(diagnostics);
        let inputs = self.settings.words(&program).map_err(Stop::Invalid)?;
        if let Some(value) = self.execute(program, &inputs, out)? {
            writeln!(out, "{value}")?;
        }
        Ok(())
    }

    fn execute(&self, program: Program, inputs: &[u64], out: &mut dyn Write) -> Result<Option<Value>, Stop> {
        let limits = self.limits.limits();
        let result = match self.engine {
            Engine::Stack => machine::run(&program, inputs, limits, out),
            Engine::Jit => {
                let options = Options { limits, fast_math: self.fast_math, ..Options::default() };
                let compiled = Compiled::new(program, options).map_err(|error| {
                    Stop::Fatal(Failure::usage(error.to_string()).help("--engine stack needs no native code"))
                })?;
                compiled.run(inputs, out)
            }
        };
        result.map_err(Stop::Fault)
    }
}
