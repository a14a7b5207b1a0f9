//! Any bytes as a yacc grammar.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sdtc_fuzz::readers::yacc(bytes));
