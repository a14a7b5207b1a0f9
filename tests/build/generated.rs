//! Built programs do what the stack machine does. `SDTC_SEEDS=START..END` picks other batches.

use crate::machines::{Built, Machine};
use crate::shared::choices::Choices;
use crate::shared::generator::{self, INPUTS};

/// The programs in one executable: linking takes longer than all else.
const BATCH: usize = 12;

/// The generator's inputs, and functions in place of its host functions.
const PRELUDE: &str = "input x, y: float; input m, n, which: int; input p: bool;
fn noted(value) -> float { print(\"noted\", value); value + 1 }
fn halved(value) = value / 2;
";

/// For another architecture, whose C library may round these functions the other way.
fn with_steadier_functions(source: &str) -> String {
    let unary =
        "exp expm1 ln log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf erfc";
    let words = source.split_inclusive(|character: char| !character.is_alphanumeric());
    let replace = |word| match str::strip_suffix(word, '(') {
        Some("hypot" | "atan2") => "pow(",
        Some(name) if unary.split(' ').any(|other| other == name) => "round(",
        _ => word,
    };
    words.map(replace).collect()
}

/// Programs that run if `which` is their number, and the inputs for each.
fn batch(seed: u64) -> (String, Vec<Vec<String>>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut source, mut inputs) = (String::new(), Vec::new());
    for which in 0..BATCH {
        let bytes: Vec<_> = (0..700).map(|_| random.u8(..)).collect();
        let choices = &mut Choices(&bytes);
        let values = INPUTS.map(|(name, ty)| format!("{name}={}", generator::value(choices, ty)));
        inputs.push(values.into_iter().chain([format!("which={which}")]).collect());
        source += &format!("if which == {which} {{ print({{\n{}\n}}); }}\n", generator::program(choices));
    }
    (source, inputs)
}

#[test]
fn generated_programs_agree_with_the_stack_machine() {
    let seeds = std::env::var("SDTC_SEEDS").unwrap_or("0..2".to_owned());
    let (start, end) = seeds.split_once("..").expect("SDTC_SEEDS is a range");
    let mut finished = 0;
    for seed in start.parse().unwrap()..end.parse().unwrap() {
        let (programs, all_inputs) = batch(seed);
        for machine in Machine::all() {
            println!("seed {seed} on {machine:?}");
            let source = format!("{PRELUDE}{programs}");
            let source = if machine == Machine::Host { source } else { with_steadier_functions(&source) };
            let limited = Built::on(machine, &source, &["--max-steps", "3000", "--max-memory", "1M"]);
            let unlimited = Built::on(machine, &source, &[]);
            for inputs in &all_inputs {
                let inputs: Vec<_> = inputs.iter().map(String::as_str).collect();
                let run = limited.agrees(&inputs);
                if !run.stderr.contains("limit is reached") {
                    assert_eq!(unlimited.run(&inputs), run, "without limits at {inputs:?}");
                }
                finished += usize::from(run.code == Some(0));
            }
        }
    }
    assert!(finished >= BATCH / 2, "nearly all of the programs fail");
}
