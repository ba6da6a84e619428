-- A pattern means the same however often, and wherever, it has been used before.

-- More patterns than are remembered, twice over.
local found = 0
for _ = 1, 2 do
  for number = 1, 300 do
    if ("<" .. number .. ">"):match("^<(" .. number .. ")>$") == tostring(number) then found = found + 1 end
  end
end
print(found) --> 600

-- A new pattern may take the place in memory of a dead one.
local matches = {}
for letter in ("abc"):gmatch(".") do
  matches[#matches + 1] = ("aabbbcccc"):match(letter .. "+")
  collectgarbage("step")
end
print(table.concat(matches, " ")) --> aa bbb cccc

-- A replacement function uses the same pattern, pushes it out with others, and collects.
print((("ab cd"):gsub("%a+", function(word)
  for number = 1, 300 do word:find("%d" .. number) end
  collectgarbage()
  return word:gsub("%a+", string.upper)
end))) --> AB CD

-- A fault is reported each time that matching reaches it, and only then.
for _ = 1, 2 do
  io.write(tostring(("b"):find("a[")), " ", select(2, pcall(string.find, "a", "a[")), ";")
end
print() --> nil malformed pattern (missing ']');nil malformed pattern (missing ']');

-- A repetition gives bytes back only where the rest can use them.
print(("aaab"):match("(a*)(a?b)")) --> aaa  b
print(("aaab"):match("(a*)(ab)")) --> aa  ab
print(("ab12"):match("(%w+)%s*(%d)$")) --> ab1  2
print(("abab"):match("^(.+)%1$")) --> ab
print(("a b"):match("(.*)%f[%a]")) --> a

-- Long patterns are decoded afresh.
print(("ab"):rep(5000):find(("%a."):rep(5000) .. "$")) --> 1  10000
