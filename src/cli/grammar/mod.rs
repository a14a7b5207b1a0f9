//! `sdtc grammar`.

mod attributes;
mod load;
mod report;

use crate::failure::Outcome;

/// Analyse a grammar, parse with it, or generate a parser
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdtc grammar check examples/grammars/expressions.txt")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Translate(attributes::TranslateArgs),
    Generate(attributes::GenerateArgs),
    Report(report::Args),
}

pub fn run(args: Args) -> Outcome {
    match args.command {
        Command::Translate(args) => attributes::translate(args),
        Command::Generate(args) => attributes::generate(args),
        Command::Report(args) => report::run(args),
    }
}
