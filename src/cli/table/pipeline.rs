//! Moves the chunks from the file, through the threads, to the output.
//!
//! The calling thread reads and writes, in the file's order. Only a few chunks are under way at a
//! time, which bounds the memory. So no other thread ever waits for the input, and the first error
//! ends the run even if the input has no end.

use std::collections::VecDeque;
use std::io::{BufRead, Write};
use std::sync::mpsc::{self, Receiver};

use indicatif::ProgressBar;
use sdtc_text::printable;

use super::chunks::Chunks;
use super::layout::Layout;
use super::rows::{Converted, Converter};
use crate::failure::{Failure, Outcome};
use crate::output::Output;
use crate::terminal;

const CHUNKS_PER_THREAD: usize = 2;

pub struct Pipeline<'a> {
    pub layout: &'a Layout,
    pub converter: &'a Converter<'a>,
    pub out: Output,
    /// Whether the output is the terminal, which must get no control characters.
    pub on_terminal: bool,
    pub progress: ProgressBar,
    pub has_warned: bool,
}

impl<'a> Pipeline<'a> {
    /// Without a number of `threads` there is one for each core.
    pub fn run(mut self, mut chunks: Chunks<impl BufRead>, threads: Option<u16>) -> Outcome {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build();
        let pool = pool.map_err(|error| {
            Failure::usage(format!("cannot start the threads: {error}"))
                .help("give `--threads` a lower number")
        })?;
        let converter = self.converter;
        self.write(&converter.header())?;
        pool.in_place_scope_fifo(|scope| {
            let mut underway = VecDeque::new();
            let end = loop {
                let chunk = match chunks.next(self.layout.separator) {
                    Ok(Some(chunk)) => chunk,
                    end => break end,
                };
                let (sender, result) = mpsc::sync_channel(1);
                // Nobody receives once an earlier chunk has failed.
                scope.spawn_fifo(move |_| drop(sender.send(converter.convert(&chunk))));
                underway.push_back(result);
                self.drain(&mut underway, CHUNKS_PER_THREAD * pool.current_num_threads())?;
            };
            // A fault in an earlier row comes before one in reading on.
            self.drain(&mut underway, 0)?;
            end
        })?;
        self.out.finish()
    }

    /// Writes the oldest chunks, until only so many are under way.
    fn drain(&mut self, underway: &mut VecDeque<Receiver<Converted<'a>>>, left: usize) -> Outcome {
        for result in underway.drain(..underway.len().saturating_sub(left)) {
            let mut next = Some(result.recv().expect("each chunk is converted"));
            while let Some(Converted { text, short_row, stop, rest }) = next {
                self.write(&text)?;
                if let Some(line) = short_row {
                    self.warn_of_short_row(line);
                }
                if let Some(stop) = stop {
                    self.progress.finish_and_clear();
                    self.out.flush()?;
                    return Err(stop.into_failure(self.layout));
                }
                next = rest.map(|rest| self.converter.convert(&rest));
            }
        }
        Ok(())
    }

    fn write(&mut self, text: &str) -> Outcome {
        if !self.on_terminal {
            return Ok(self.out.write_all(text.as_bytes())?);
        }
        for line in text.lines() {
            writeln!(self.out, "{}", line.split('\t').map(printable).collect::<Vec<_>>().join("\t"))?;
        }
        Ok(())
    }

    fn warn_of_short_row(&mut self, line: u64) {
        if !std::mem::replace(&mut self.has_warned, true) {
            let warning = "the row has fewer cells than the header; such rows are filled with empty cells";
            self.progress.suspend(|| terminal::warn(format!("{}, line {line}: {warning}", self.layout.file)));
        }
    }
}
