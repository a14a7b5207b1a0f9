//! Each function against the scalar one, on this processor's path and on the portable one.

use std::f64::consts::FRAC_PI_2;

use fastrand::Rng;
use pulp::Arch;
use sdtc_translate::code::Math;

use super::{Function, STEP};

fn paths() -> [Arch; 2] {
    [Arch::new(), Arch::Scalar]
}

fn apply(function: Function, arch: Arch, arguments: &[(f64, f64)]) -> Vec<f64> {
    let padded = arguments.len().next_multiple_of(STEP);
    let (xs, ys): (Vec<f64>, Vec<f64>) = arguments.iter().copied().cycle().take(padded).unzip();
    let mut results = vec![0.0; padded];
    function.apply(arch, &xs, &ys, &mut results);
    results.truncate(arguments.len());
    results
}

/// The floats between two results. Signs must agree, of zeros too, and so must infinities.
fn distance(a: f64, b: f64) -> u64 {
    match (a.is_nan(), b.is_nan()) {
        (true, true) => 0,
        _ if a.is_finite() != b.is_finite() => u64::MAX,
        _ => a.to_bits().abs_diff(b.to_bits()),
    }
}

fn edges() -> Vec<f64> {
    let small =
        [0.0, 5e-324, 1e-310, f64::MIN_POSITIVE, 1e-280, 1e-160, 1e-17, 0.5, 0.625, 1.0, 2.0, 3.0, 6.0];
    let large =
        [20.0, 707.0, 709.78, 745.1, 1e6, 1e11, 1e14, 1e22, 1e154, 1e300, f64::MAX, f64::INFINITY, f64::NAN];
    let around = |x: f64| [x, x.next_up(), x.next_down(), -x];
    small.into_iter().chain(large).flat_map(around).collect()
}

fn draw(rng: &mut Rng) -> f64 {
    let size = match rng.u8(..8) {
        0 => f64::from_bits(rng.u64(..)),
        1 => rng.f64(),
        2 => rng.f64() * 4.0,
        3 => rng.f64() * 800.0,
        4 => (rng.f64() * 90.0 - 45.0).exp2(),
        5 => 1.0 + (rng.f64() - 0.5) * (rng.f64() * -50.0).exp2(),
        6 => (rng.f64() * 37.0).exp2().floor() * FRAC_PI_2,
        _ => f64::from(rng.u8(..)) / 4.0,
    };
    if rng.u8(..3) == 0 { -size } else { size }
}

/// `SDTC_SAMPLES` asks for a longer search.
fn arguments(function: Function) -> Vec<(f64, f64)> {
    let samples = std::env::var("SDTC_SAMPLES").map_or(10_000, |count| count.parse().unwrap());
    let mut rng = Rng::with_seed(1);
    let mut arguments: Vec<_> = (0..samples).map(|_| (draw(&mut rng), draw(&mut rng))).collect();
    if function == Function::Math(Math::Pow) {
        // Results near the ends of the range magnify the logarithm's error most.
        arguments.iter_mut().step_by(2).for_each(|(x, y)| *y = (rng.f64() - 0.5) * 1500.0 / x.ln());
    }
    let others =
        if matches!(function, Function::Math(math) if math.arity() == 1) { vec![0.0] } else { edges() };
    arguments.extend(edges().into_iter().flat_map(|x| others.iter().map(move |&y| (x, y))));
    arguments
}

fn assert_within(function: Function, ulps: u64, arguments: &[(f64, f64)]) {
    for arch in paths() {
        let results = apply(function, arch, arguments);
        let errors =
            arguments.iter().zip(results).map(|(&(x, y), got)| (distance(got, function.scalar(x, y)), x, y));
        let (worst, x, y) = errors.max_by_key(|error| error.0).unwrap();
        assert!(worst <= ulps, "{function:?} is {worst} ulp off at ({x:e}, {y:e}) on {arch:?}");
    }
}

#[test]
fn every_function_is_within_four_ulp() {
    for &math in Math::ALL {
        assert_within(Function::Math(math), 4, &arguments(Function::Math(math)));
    }
}

#[test]
fn floored_division_is_exact() {
    for function in [Function::FloorDiv, Function::FloorRem] {
        assert_within(function, 0, &arguments(function));
    }
}

#[test]
fn no_result_depends_on_its_neighbours() {
    for function in Math::ALL.iter().map(|&math| Function::Math(math)) {
        let mut arguments = arguments(function);
        arguments.truncate(500);
        for arch in paths() {
            let forward = apply(function, arch, &arguments);
            let others: Vec<_> = arguments.iter().rev().flat_map(|&pair| [pair, (0.5, 0.5)]).collect();
            let backward = apply(function, arch, &others).into_iter().step_by(2).rev();
            assert!(backward.zip(forward).all(|(a, b)| a.to_bits() == b.to_bits()), "{function:?}");
        }
    }
}

#[test]
fn whole_results_are_exact() {
    let check = |math, cases: Vec<(f64, f64, f64)>| {
        let (arguments, wanted): (Vec<_>, Vec<_>) =
            cases.into_iter().map(|(x, y, result)| ((x, y), result)).unzip();
        for arch in paths() {
            assert_eq!(apply(Function::Math(math), arch, &arguments), wanted, "{math:?} on {arch:?}");
        }
    };
    let powers =
        |base: u64| (0..).map_while(move |n| Some((base.pow(n), n)).filter(|power| power.0 < 1 << 53));
    let logs = |base| powers(base).map(|(power, n)| (power as f64, 0.0, f64::from(n))).collect();
    check(Math::Log2, logs(2));
    check(Math::Log10, logs(10));
    let pows = |base| powers(base).map(move |(power, n)| (base as f64, f64::from(n), power as f64));
    check(Math::Pow, (2..500).flat_map(pows).collect());
    check(Math::Pow, (1..500).map(f64::from).map(|n| (n * n, 0.5, n)).collect());
    check(Math::Cbrt, (-500..500).map(f64::from).map(|n| (n * n * n, 0.0, n)).collect());
    check(Math::Hypot, vec![(3.0, 4.0, 5.0), (-5.0, 12.0, 13.0)]);
    check(Math::Sin, vec![(FRAC_PI_2, 0.0, 1.0), (3.0 * FRAC_PI_2, 0.0, -1.0)]);
    check(Math::Cos, vec![(0.0, 0.0, 1.0), (2.0 * FRAC_PI_2, 0.0, -1.0), (4.0 * FRAC_PI_2, 0.0, 1.0)]);
    check(Math::Exp, vec![(0.0, 0.0, 1.0)]);
    check(Math::Cosh, vec![(0.0, 0.0, 1.0)]);
}
