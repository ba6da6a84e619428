local all = {}
for byte = 0, 255 do all[#all + 1] = string.char(byte) end
local counts = {}
for class in ("acdglpsuwxADS"):gmatch(".") do counts[#counts + 1] = select(2, table.concat(all):gsub("%" .. class, "")) end
print(table.concat(counts, " ")) --> 52 33 10 94 26 32 6 26 62 22 204 246 250
print(("aaab"):match("a*"), ("aaab"):match("a-b"), ("aaab"):match("a+ab"), ("b"):match("a?b"), ("<a><b>"):match("<(.-)>"))
--> aaa  aaab  aaab  b  a
print(("x-]^"):match("[]^-]+"), ("abc1"):match("[^%d]+"), ("m5"):match("[a-z][0-9]"), ("a-"):match("[a%-]+"))
--> -]^  abc  m5  a-
print(("f(a(b)c)d"):match("%b()"), ("'a' 'b'"):match("%b''"), ("THE (quick) fox"):match("%f[%l]%a+"), ("end"):find("%f[%z]"))
--> (a(b)c)  'a'  quick  4  3
print(("say 'hi' or \"no\""):match("(['\"])(.-)%1")) --> '  hi
print(("abcd"):match("((a)(b(c)))")) --> abc  a  bc  c
for _, pattern in ipairs { "%", "[a", "(a", "a)", "%1", "%b(", "%fa", ("(a?)"):rep(33), ("a?"):rep(300) } do
  print(pcall(string.match, ("a"):rep(300), pattern))
  --> false  malformed pattern (ends with '%')
  --> false  malformed pattern (missing ']')
  --> false  unfinished capture
  --> false  invalid pattern capture
  --> false  invalid capture index %1
  --> false  malformed pattern (missing arguments to '%b')
  --> false  missing '[' after '%f' in pattern
  --> false  too many captures
  --> false  pattern too complex
end
