//! Compiles formulas and small numeric programs to native code.

mod columns;
