//! The library, through its public interface alone.

mod embedding;
mod formulas;
mod scale;
