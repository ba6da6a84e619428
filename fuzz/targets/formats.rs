//! A format and its arguments, one to a line, through `string.format`, `pack` and `unpack`.

#![no_main]

const DRIVER: &str = r#"
    local format, data = ...
    local values = { select(2, ...) }
    for index, text in ipairs(values) do
      values[index] = tonumber(text) or (#text == 8 and string.unpack("d", text)) or text
      local value = values[index]
      if value == value and load("return " .. ("%q"):format(value))() ~= value then
        fail("%q does not give the value back")
      end
    end
    pcall(string.format, format, table.unpack(values))
    pcall(string.unpack, format, data or "", math.tointeger(values[2]))
    local sized, size = pcall(string.packsize, format)
    local packed, bytes = pcall(string.pack, format, table.unpack(values))
    if packed and sized and size ~= #bytes then fail("packsize disagrees with pack") end
    local last = packed and select(-1, pcall(string.unpack, format, bytes))
    if packed and last ~= #bytes + 1 and last ~= "not enough memory" then
      fail("unpack does not read all that pack wrote")
    end"#;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let parts: Vec<_> = input.splitn(16, |&byte| byte == b'\n').collect();
    perilune_fuzz::run_pure_driver(DRIVER, &parts);
});
