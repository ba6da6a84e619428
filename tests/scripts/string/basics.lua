local s = "Hello\0x"
print(#s, s:len(), s:upper() == "HELLO\0X", s:lower():byte(1), s:reverse():sub(3), ("\xE9"):upper():byte())
--> 7  7  true  104  olleH  233
print(s:sub(2, 4), s:sub(-1), s:sub(0, 1), s:sub(4, 2), s:sub(-100, 2), s:sub(8)) --> ell  x  H    He
print(s:byte(), s:byte(-1), s:byte(20), s:byte(1, 3)) --> 72  120  nil  72  101  108
print(string.char(), string.char(72, 105), ("ab"):rep(3, "-"), ("ab"):rep(0, "-"), (""):rep(3, ","))
-->   Hi  ab-ab-ab    ,,
print(pcall(string.char, 256)) --> false  bad argument #1 to 'string.char' (value out of range)
print(pcall(string.sub, s, 1.5)) --> false  bad argument #2 to 'string.sub' (number has no integer representation)
print("a" < "b", "a" < "B", "" < "a", "a\0b" < "a\0c", "a" < "a\0", "ab" <= "ab", "\xE9" > "z")
--> true  false  true  true  true  true  true
print(("x"):rep(41) == ("x"):rep(40) .. "x", ("x"):rep(40) == ("x"):rep(39) .. "x") --> true  true

-- Every byte, at every place in a word.
local ascii = {}
for code = 0, 127 do ascii[#ascii + 1] = string.char(code) end
for start = 1, 9 do
  for _, tail in ipairs({ "", "\xe1\xc1\xfb" }) do
    local text, reversed = table.concat(ascii, "", start) .. tail, ""
    local function shift(by) return function(letter) return string.char(letter:byte() + by) end end
    assert(text:upper() == text:gsub("[a-z]", shift(-32)) and text:lower() == text:gsub("[A-Z]", shift(32)))
    for byte in text:gmatch(".") do reversed = byte .. reversed end
    assert(text:reverse() == reversed)
  end
end
