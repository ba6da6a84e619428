//! Any bytes as a binary chunk: refused by the verifier, or run without harm.

#![no_main]

const DRIVER: &str = r#"
    fail = nil
    local chunk = load(..., "=input", "b")
    if chunk then
      string.dump(chunk, true)
      chunk(1, "two", {})
    end"#;

libfuzzer_sys::fuzz_target!(|input: &[u8]| perilune_fuzz::run_driver(DRIVER, &[input]));
