//! A simulation in Rust whose controller is a script: `cargo run --example scripting`.

use sdtc::{Builder, Value};

const CONTROLLER: &str = "
    input target: float;
    var accumulated = 0.0;

    fn power(temperature) -> float {
        let error = target - temperature;
        accumulated += error;
        clamp(0.4 * error + 0.05 * accumulated, 0, max_power)
    }";

fn main() -> Result<(), sdtc::Error> {
    println!("after 200 minutes the room is at {:.2} °C", simulate(21.0)?);
    Ok(())
}

/// Heats a room that leaks warmth, and gives its last temperature.
fn simulate(target: f64) -> Result<f64, sdtc::Error> {
    let builder = Builder::new().constant("max_power", 2.0).max_steps(10_000);
    let mut controller = builder.instantiate(CONTROLLER, &[target.into()])?;
    let mut temperature = 12.0;
    for _minute in 0..200 {
        let power = controller.call("power", [temperature.into()])?.map_or(0.0, Value::to_f64);
        temperature += power - 0.05 * (temperature - 5.0);
    }
    Ok(temperature)
}

#[test]
fn the_room_reaches_its_target() {
    assert!((simulate(21.0).unwrap() - 21.0).abs() < 0.01);
}
