//! What must hold for any bytes. The seeded tests and the targets in `fuzz/` run these same checks,
//! each of which panics on a fault.

pub mod choices;
pub mod engines;
pub mod generator;
pub mod readers;
