//! Plots a formula of `x` that the user gives: `cargo run --example plot -- 'sin(x) / x'`.

use std::process::ExitCode;

const WIDTH: f64 = 60.0;

fn main() -> ExitCode {
    let text = std::env::args().nth(1).unwrap_or("exp(-x^2 / 8) * cos(2 * x)".into());
    match plot(&text) {
        Ok(picture) => print!("{picture}"),
        Err(error) => {
            eprint!("{}", error.render());
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

/// One row for each `x` from -5 to 5, with a star that stands further right for a greater value.
fn plot(text: &str) -> Result<String, sdtc::Error> {
    // The text is a stranger's, so it gets limits.
    let formula =
        sdtc::Builder::new().inputs(["x"]).max_steps(1_000_000).max_memory(1 << 20).compile(text)?;
    let xs: Vec<_> = (-10..=10).map(|step| f64::from(step) / 2.0).collect();
    let ys = xs.iter().map(|&x| formula.eval(&[x])).collect::<Result<Vec<_>, _>>()?;

    let finite = || ys.iter().copied().filter(|y| y.is_finite());
    let (low, high) = (finite().fold(f64::MAX, f64::min), finite().fold(f64::MIN, f64::max));
    let row = |(x, y): (&f64, &f64)| {
        let indent = ((y - low) / (high - low) * WIDTH).min(WIDTH) as usize;
        format!("{x:5.1} {y:10.4} {:indent$}{}\n", "", if y.is_finite() { "*" } else { "" })
    };
    Ok(xs.iter().zip(&ys).map(row).collect())
}

#[test]
fn a_rising_line_goes_from_edge_to_edge() {
    let stars: Vec<_> = plot("2 * x").unwrap().lines().map(|row| row.find('*').unwrap()).collect();
    assert!(stars.is_sorted() && stars[20] - stars[0] == 60);
    assert!(plot("while true {} x").is_err());
}
