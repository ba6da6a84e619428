for _, text in ipairs { "a\x80", "\xC0\x80", "ab\xE2\x82", "\u{D800}", "\u{110000}", "\xFE" } do print(utf8.len(text)) end
--> nil  2
--> nil  1
--> nil  3
--> nil  1
--> nil  1
--> nil  1
print(utf8.len("\u{D800}\u{7FFFFFFF}", 1, -1, true), utf8.codepoint("\u{7FFFFFFF}", 1, 1, true)) --> 2  2147483647
print(pcall(utf8.codepoint, "\xFF")) --> false  invalid UTF-8 code
print(pcall(utf8.codepoint, "a", 2)) --> false  bad argument #3 to 'utf8.codepoint' (out of bounds)
print(pcall(utf8.char, -1)) --> false  bad argument #1 to 'utf8.char' (value out of range)
print(pcall(utf8.offset, "\u{E9}", 1, 2)) --> false  initial position is a continuation byte
print(pcall(utf8.len, "a", 3)) --> false  bad argument #2 to 'utf8.len' (initial position out of bounds)
print(pcall(function() for _ in utf8.codes("a\xE9") do end end)) --> false  invalid.lua:14: invalid UTF-8 code
