//! Any bytes as source, compiled and run. Whatever compiles must also survive a dump.

#![no_main]

const DRIVER: &str = r#"
    local source = ...
    local chunk = load(source, "=input", "t")
    if chunk then
      local dumped = string.dump(chunk)
      local copy, problem = load(dumped, "=dumped", "b")
      if not copy and not problem:find("memory") then fail(problem) end
      if copy and string.dump(copy) ~= dumped then fail("a chunk changed on reloading") end
      _ENV.fail = nil
      chunk(1, "two", {})
    end"#;

libfuzzer_sys::fuzz_target!(|input: &[u8]| perilune_fuzz::run_driver(DRIVER, &[input]));
