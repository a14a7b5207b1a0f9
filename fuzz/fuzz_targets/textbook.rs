//! Any bytes as a grammar in textbook notation.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sdtc_fuzz::readers::textbook(bytes));
