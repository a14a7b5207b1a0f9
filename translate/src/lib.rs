//! The front end of sdtc: source text to typed postfix code, and a stack machine that runs it.
//! It knows nothing of Cranelift, files or terminals. Internal to `sdtc`, with no stable interface.

pub mod code;
pub mod machine;
pub mod optimise;
