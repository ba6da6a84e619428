//! Sequences of C API calls that keep the manual's rules.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| perilune_fuzz::run_calls(input));
