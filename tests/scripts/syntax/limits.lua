-- heavy
local function check(source) print(select(2, load(source, "=s"))) end
local function list(count, format)
  local items = {}
  for index = 1, count do items[index] = format:format(index) end
  return table.concat(items, ", ")
end
print(load("local " .. list(200, "a%d") .. " = 1 return a1")()) --> 1
check("local " .. list(201, "a%d")) --> s:1: too many local variables (limit is 200) in main function near <eof>
check("f(" .. list(260, "%d") .. ")")
--5.5> s:1: too many registers (limit is 255) in main function near '256'
--5.4> s:1: function or expression needs too many registers near '255'
print(load("return " .. ("("):rep(150) .. "1" .. (")"):rep(150))()) --> 1
for _, opening in ipairs { "x = (", "x = {", "do ", "x = function() ", "if x then " } do
  local chunk, message = load(opening:rep(100000), "=s")
  print(chunk, type(message))
  --> nil  string
  --> nil  string
  --> nil  string
  --> nil  string
  --> nil  string
end
print(load("return " .. ("- "):rep(100000) .. "1") == nil, load("return " .. ("'a' .. "):rep(100000) .. "1") == nil)
--> true  true
print(load("return 0" .. (" + 1"):rep(100000))()) --> 100000
