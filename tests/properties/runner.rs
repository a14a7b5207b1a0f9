//! Runs a check on seeded inputs, and shrinks the first one that fails.

use std::cell::Cell;
use std::ops::Range;
use std::panic;
use std::sync::Once;

/// The most runs that shrinking may take.
const ATTEMPTS: usize = 3000;

thread_local! {
    static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

pub fn random_bytes(random: &mut fastrand::Rng) -> Vec<u8> {
    (0..random.usize(200..900)).map(|_| random.u8(..)).collect()
}

pub fn for_seeds<T>(
    count: u64,
    sample: impl Fn(&mut fastrand::Rng) -> Vec<u8>,
    check: fn(&[u8]) -> T,
) -> Vec<T> {
    let run = |seed| {
        let bytes = sample(&mut fastrand::Rng::with_seed(seed));
        quietly(check, &bytes).unwrap_or_else(|| {
            let least = shrunk(bytes, |bytes| quietly(check, bytes).is_none());
            eprintln!("seed {seed} fails, and shrinks to b\"{}\"", least.escape_ascii());
            check(&least);
            panic!("the failure does not repeat");
        })
    };
    chosen_seeds().unwrap_or(0..count).map(run).collect()
}

fn chosen_seeds() -> Option<Range<u64>> {
    let text = std::env::var("SDTC_SEEDS").ok()?;
    let (start, end) = text.split_once("..").expect("SDTC_SEEDS is a range");
    Some(start.parse().unwrap()..end.parse().unwrap())
}

/// `None` if the check panics, which is not shown.
fn quietly<T>(check: fn(&[u8]) -> T, bytes: &[u8]) -> Option<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let show = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                show(panic);
            }
        }));
    });
    IS_QUIET.set(true);
    let result = panic::catch_unwind(|| check(bytes));
    IS_QUIET.set(false);
    result.ok()
}

/// Drops or zeroes ever shorter stretches, for as long as the rest still fails.
fn shrunk(mut bytes: Vec<u8>, fails: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let mut attempts = 0..ATTEMPTS;
    for length in [256_usize, 64, 16, 8, 4, 3, 2, 1].repeat(3) {
        for start in (0..bytes.len()).step_by(length.div_ceil(2)).rev() {
            for zeroes in [0, length] {
                let stretch = start.min(bytes.len())..bytes.len().min(start + length);
                let mut smaller = bytes.clone();
                smaller.splice(stretch.clone(), vec![0; zeroes.min(stretch.len())]);
                if smaller != bytes && attempts.next().is_some() && fails(&smaller) {
                    bytes = smaller;
                }
            }
        }
    }
    bytes
}
