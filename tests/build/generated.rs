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

/// For another architecture, whose C library may round otherwise: each hides a built-in.
fn exact_functions() -> String {
    let unary = "cbrt exp expm1 ln log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf erfc";
    let unary = unary.split(' ').map(|name| format!("fn {name}(a) = a / 3 + 1;\n"));
    unary.chain(["hypot", "atan2"].map(|name| format!("fn {name}(a, b) = a - b / 3;\n"))).collect()
}

#[test]
fn generated_programs_agree_with_the_stack_machine() {
    let seeds = std::env::var("SDTC_SEEDS").unwrap_or("0..3".to_owned());
    let (start, end) = seeds.split_once("..").expect("SDTC_SEEDS is a range");
    let mut finished = 0;
    for seed in start.parse().unwrap()..end.parse().unwrap() {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = || (0..700).map(|_| random.u8(..)).collect::<Vec<_>>();
        let batch: String = (0..BATCH)
            .map(|which| {
                format!(
                    "if which == {which} {{ print({{\n{}\n}}); }}\n",
                    generator::program(&mut Choices(&bytes()))
                )
            })
            .collect();
        let values = bytes();
        for machine in Machine::all() {
            let exact = if machine == Machine::Host { String::new() } else { exact_functions() };
            let flags = ["--max-steps", "3000", "--max-memory", "1M"];
            let built = Built::on(machine, &format!("{PRELUDE}{exact}{batch}"), &flags);
            let mut choices = Choices(&values);
            for which in 0..BATCH {
                let inputs =
                    INPUTS.map(|(name, ty)| format!("{name}={}", generator::value(&mut choices, ty)));
                let which = format!("which={which}");
                let inputs: Vec<_> = inputs.iter().chain([&which]).map(String::as_str).collect();
                println!("seed {seed}, {which}");
                finished += usize::from(built.agrees(&inputs).code == Some(0));
            }
        }
    }
    assert!(finished >= BATCH, "nearly all of the programs fail");
}
