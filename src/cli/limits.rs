//! `--max-steps` and `--max-memory`.

use sdtc_translate::code::Limits;

#[derive(clap::Args)]
pub struct LimitArgs {
    /// Fail after N rounds of loops and calls of functions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Fail when the live arrays would take more than this; K, M and G stand for powers of 1024
    #[arg(long, value_name = "BYTES", value_parser = bytes)]
    max_memory: Option<u64>,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        Limits { steps: self.max_steps, memory: self.max_memory }
    }
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let units = [(['K', 'k'], 1 << 10), (['M', 'm'], 1 << 20), (['G', 'g'], 1 << 30)];
    let scaled = units.into_iter().find_map(|(letter, unit)| Some((text.strip_suffix(letter)?, unit)));
    let (digits, unit) = scaled.unwrap_or((text, 1));
    let bytes = digits.parse::<u64>().ok().and_then(|count| count.checked_mul(unit));
    bytes.ok_or("write a number of bytes, as in 1000000 or 64M")
}
