-- dialect: mixed
local function format_of(text) return string.dump(load(text)):byte(6) end
print(format_of "local a, b from t; if c = a?.x then return c end") --> 0
print(format_of "return catch f()", format_of "return enum a end") --> 80  80
print(format_of "return function() return function() catch f() end end") --> 80

local function guarded(f, ...) return catch f(...) end
for _, strip in ipairs { false, true } do
  local copy = load(string.dump(guarded, strip), "=copy", "b")
  print(copy(error, "e", 0))
end
--> false  e
--> false  e

-- The format byte is not for show.
for _, text in ipairs { "return catch f()", "return enum a end" } do
  local chunk = string.dump(load(text))
  print(load(chunk:sub(1, 5) .. "\0" .. chunk:sub(7), "=s"))
end
--> nil  s: bad binary format (invalid opcode)
--> nil  s: bad binary format (invalid constant)
