//! `sdtc table`: formulas over the rows of a CSV file, in constant memory.
//!
//! This thread reads the file in `chunks` and writes the results in the same order. Between the
//! two, other threads work on a few chunks at a time (`rows`).

mod chunks;
mod formulas;
mod layout;
mod number;
mod record;
mod rows;

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, BufRead, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::mpsc;

use clap::value_parser;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use sdtc_backend::Options;
use sdtc_text::{Decoder, Encoding, printable};

use crate::failure::{Failure, Outcome};
use crate::limits::LimitArgs;
use crate::output::Output;
use crate::{source, terminal};
use chunks::Chunks;
use formulas::{Definition, Formulas};
use layout::Layout;
use number::Decimal;
use rows::{Converted, Converter};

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
    let mut writer = Writer { layout: &layout, out, on_terminal, progress, has_warned: false };
    stream(&mut chunks, &Converter::new(&layout, &formulas), &mut writer, args.threads)?;
    writer.out.finish()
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
    progress.set_draw_target(indicatif::ProgressDrawTarget::stderr());
}

fn stream(
    chunks: &mut Chunks<impl BufRead>,
    converter: &Converter,
    writer: &mut Writer,
    threads: Option<u16>,
) -> Outcome {
    let pool = (rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build())
        .map_err(|error| {
            Failure::usage(format!("cannot start the threads: {error}"))
                .help("ask for fewer with `--threads`")
        })?;
    let separator = writer.layout.separator;
    writer.write(Converted { text: converter.header(), ..Converted::default() })?;
    pool.in_place_scope_fifo(|scope| {
        let mut underway = VecDeque::new();
        let mut write_down_to = |underway: &mut VecDeque<mpsc::Receiver<_>>, length| {
            let done = underway.len().saturating_sub(length);
            underway
                .drain(..done)
                .try_for_each(|result| writer.write(result.recv().expect("each chunk is converted")))
        };
        let end = loop {
            let chunk = match chunks.next(separator) {
                Ok(Some(chunk)) => chunk,
                end => break end,
            };
            let (sender, result) = mpsc::sync_channel(1);
            // Nobody receives once an earlier chunk has failed.
            scope.spawn_fifo(move |_| drop(sender.send(converter.convert(&chunk))));
            underway.push_back(result);
            write_down_to(&mut underway, 2 * pool.current_num_threads())?;
        };
        // A fault in an earlier row comes before one in reading on.
        write_down_to(&mut underway, 0)?;
        end.map(drop)
    })
}

/// Takes the chunks' results in order.
struct Writer<'a> {
    layout: &'a Layout,
    out: Output,
    on_terminal: bool,
    progress: ProgressBar,
    has_warned: bool,
}

impl Writer<'_> {
    fn write(&mut self, Converted { mut text, short_row, stop }: Converted) -> Outcome {
        if self.on_terminal {
            let lines =
                text.split('\n').map(|line| line.split('\t').map(printable).collect::<Vec<_>>().join("\t"));
            text = lines.collect::<Vec<_>>().join("\n");
        }
        self.out.write_all(text.as_bytes())?;
        if let Some(line) = short_row.filter(|_| !self.has_warned) {
            self.has_warned = true;
            let file = &self.layout.file;
            let warning = "the row has fewer cells than the header; such rows are filled with empty cells";
            self.progress.suspend(|| terminal::warn(format!("{file}, line {line}: {warning}")));
        }
        let Some(stop) = stop else { return Ok(()) };
        self.progress.finish_and_clear();
        self.out.flush()?;
        Err(stop.into_failure(self.layout))
    }
}

/// A name or a cell in a message, cut short if it is long.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}
