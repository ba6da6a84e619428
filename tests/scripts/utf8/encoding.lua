local text = utf8.char(97, 0xE9, 0x20AC, 0x1F600)
print(#text, utf8.len(text), utf8.len(text, 4), utf8.char(), utf8.codepoint(text, 1, -1))
--> 10  4  2    97  233  8364  128512
for position, code in utf8.codes(text) do print(position, code) end
--> 1  97
--> 2  233
--> 4  8364
--> 7  128512
print(utf8.offset(text, 3))
--5.5> 4  6
--5.4> 4
print(utf8.offset(text, -1))
--5.5> 7  10
--5.4> 7
print((utf8.offset(text, 0, 5)), (utf8.offset(text, 5)), utf8.offset(text, 6), select(2, text:gsub(utf8.charpattern, "")))
--> 4  11  nil  4
