local joined = "a\65\x41\u{41}\z
       b"
print(joined, '\'"', #"\a\b\f\n\r\t\v\\", ("\0001"):byte(1, -1)) --> aAAAb  '"  8  0  49
print(("\u{7FF}\u{FFFF}\u{7FFFFFFF}"):byte(1, -1)) --> 223  191  239  191  191  253  191  191  191  191  191
local blank, escaped = [[

]], "a\
b"
print([[a\n]], [==[]]]=]]==], #blank, #escaped) --> a\n  ]]]=]  1  3
for _, ending in ipairs { "\n", "\r", "\r\n", "\n\r" } do
  print(load("return [[" .. ending .. "a" .. ending .. "]] == 'a\\n', debug.getinfo(1, 'l').currentline")())
  --> true  3
  --> true  3
  --> true  3
  --> true  3
end
