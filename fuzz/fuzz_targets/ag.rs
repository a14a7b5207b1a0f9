//! Any bytes as an attribute grammar.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sdtc_fuzz::readers::ag(bytes));
