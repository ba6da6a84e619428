//! A pattern, a subject and a replacement, one to a line, through every matching function.

#![no_main]

const DRIVER: &str = r#"
    local pattern, subject, replacement = ...
    subject, replacement = subject or "", replacement or ""
    local start = (replacement:byte() or 129) - 128
    local found, first, last = pcall(string.find, subject, pattern, start)
    if found and first and not (first >= 1 and last <= #subject and first <= last + 1) then
      fail("a match lies outside the subject")
    end
    local replaced, same = pcall(string.gsub, subject, pattern, "%0")
    if replaced and same ~= subject then fail("replacing each match by itself changed the subject") end
    pcall(string.find, subject, pattern, start, true)
    pcall(string.match, subject, pattern, start)
    pcall(string.gsub, subject, pattern, replacement)
    pcall(string.gsub, subject, pattern, { a = 1, [2] = replacement })
    pcall(string.gsub, subject, pattern, function(...) return select(-1, ...) end)
    for _ in subject:gmatch(pattern, start) do end"#;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let parts: Vec<_> = input.splitn(3, |&byte| byte == b'\n').collect();
    perilune_fuzz::run_pure_driver(DRIVER, &parts);
});
