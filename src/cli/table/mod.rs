//! `sdtc table`: formulas over the rows of a CSV file, in constant memory.
//!
//! The start of the file gives its `layout`, against which the `formulas` are compiled. The rest is
//! cut into `chunks`, and the `pipeline` has threads convert their `rows`.

mod chunks;
mod formulas;
mod layout;
mod number;
mod pipeline;
mod record;
mod rows;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::value_parser;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use sdtc_backend::Options;
use sdtc_text::{Decoder, Encoding, printable};

use crate::failure::Outcome;
use crate::limits::LimitArgs;
use crate::output::Output;
use crate::source;
use chunks::Chunks;
use formulas::{Definition, Formulas};
use layout::Layout;
use number::Decimal;
use pipeline::Pipeline;
use rows::Converter;

const MAX_THREADS: i64 = 256;

/// Compute new columns of a CSV file, and filter its rows
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  sdtc table points.csv --column 'r = sqrt(x^2 + y^2)' --where 'r < 10' -o near.csv"
)]
pub struct Args {
    /// The table, or - for standard input
    data: PathBuf,
    /// Add a column; it may use the file's columns and the new ones before it
    #[arg(long = "column", value_name = "NAME = FORMULA", allow_hyphen_values = true)]
    columns: Vec<OsString>,
    /// Keep only the rows in which this is true; it may use every column
    #[arg(long = "where", value_name = "FORMULA", allow_hyphen_values = true)]
    filter: Option<OsString>,
    /// Allow fused multiply-add and reciprocals, which may change the last digits
    #[arg(long)]
    fast_math: bool,
    #[command(flatten)]
    limits: LimitArgs,
    /// The threads that work on rows [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    dialect: Dialect,
}

#[derive(clap::Args)]
#[command(next_help_heading = "How the file is written (found out if not given)")]
struct Dialect {
    /// The character between cells, or `tab` or `space`
    #[arg(long, value_name = "CHARACTER", value_parser = parse_separator)]
    separator: Option<u8>,
    /// The decimal sign; the other one may set thousands apart
    #[arg(long, value_name = "SIGN")]
    decimal: Option<Decimal>,
    /// The encoding of a file without a byte-order mark, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// The line with the columns' names; those above it are left out
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    header_line: Option<u64>,
}

fn parse_separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if layout::can_separate(byte) => Ok(byte),
        _ => Err("write `tab`, `space`, or one ASCII sign that is no quote and no part of a number"),
    }
}

pub fn run(args: Args) -> Outcome {
    let columns = args.columns.iter().map(|column| Definition::column(column));
    let definitions: Vec<_> =
        columns.chain(args.filter.as_deref().map(Definition::filter)).collect::<Outcome<_>>()?;
    let input = source::open(&args.data)?;
    let out = Output::to(args.output.as_deref(), [&args.data])?;
    let on_terminal = args.output.as_deref().is_none_or(source::is_dash) && io::stdout().is_terminal();

    let file = source::display_name(&args.data);
    let progress = ProgressBar::hidden().with_finish(ProgressFinish::AndClear);
    let mut chunks =
        Chunks::new(file.clone(), Decoder::new(progress.wrap_read(input), args.dialect.encoding));
    let layout = Layout::read(&file, &mut chunks, &args.dialect, &formulas::wanted_names(&definitions))?;
    let options = Options { limits: args.limits.limits(), fast_math: args.fast_math, ..Options::default() };
    let formulas = Formulas::compile(definitions, &layout, options)?;

    // Rows on the terminal are progress enough, and a bar would be drawn among them.
    if !on_terminal {
        show(&progress, &args);
    }
    let converter = &Converter::new(&layout, &formulas);
    Pipeline { layout: &layout, converter, out, on_terminal, progress, has_warned: false }
        .run(chunks, args.threads)
}

/// Draws the bar, if standard error is a terminal.
fn show(progress: &ProgressBar, args: &Args) {
    let file = args.data.metadata().ok().filter(|file| file.is_file() && !source::is_dash(&args.data));
    let template = match file {
        Some(file) => {
            progress.set_length(file.len());
            "{wide_bar} {bytes}/{total_bytes}, {eta} left"
        }
        None => "{spinner} {bytes}",
    };
    progress.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
    progress.set_draw_target(ProgressDrawTarget::stderr());
}

/// A name or a cell in a message, cut short if it is long.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}
