//! Any bytes as reverse Polish.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sdtc_fuzz::readers::postfix(bytes));
