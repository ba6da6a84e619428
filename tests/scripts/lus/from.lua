-- dialect: mixed
local t = { a = 1, b = 2, c = 3 }
local a, b, absent from t
print(a, b, absent) --> 1  2  nil
local c from t
print(c) --> 3
local floor, pi from math
print(floor(pi)) --> 3

-- The source is evaluated once, and indexed left to right.
local source
source = setmetatable({}, { __index = function(_, key) print(key); source = nil; return key:upper() end })
local function once(value) print "once" return value, "dropped" end
local kept = source
local x, y from once(source)
--> once
--> x
--> y
source = kept
local p, q from source
--> p
--> q
print(x, y, p, q) --> X  Y  P  Q

-- The source sees the outer variables.
do
  local t, u from { t = "inner", u = t }
  print(t, u.a) --> inner  1
end

-- Existing variables of any kind; every field is read before any is stored.
local function swap() a, fresh, t from t end
t = { a = "A", fresh = "F", t = "T" }
swap()
print(a, fresh, t) --> A  F  T
local node = { node = "next", b = "B" }
node, b from node
print(node, b) --> next  B
local half = setmetatable({ a = "changed" }, { __index = function() error("no b", 0) end })
print(pcall(function() a, b from half end)) --> false  no b
print(a) --> A

local a_name_that_is_longer_than_any_short_string_can_be, z from
  { a_name_that_is_longer_than_any_short_string_can_be = "long", z = 26 }
print(a_name_that_is_longer_than_any_short_string_can_be, z) --> long  26

-- With more constants than an operand can number.
local strings = {}
for i = 1, 300 do strings[i] = ("'k%d'"):format(i) end
print(load("local _ = {" .. table.concat(strings, ",") .. "} local m, n from ... o from ... return m, n, o")
  { m = 1, n = 2, o = 3 }) --> 1  2  3

do
  local handle <close>, size <const> from {
    size = 4,
    handle = setmetatable({}, { __close = function() print "closed" end }),
  }
  print(size) --> 4
end --> closed

print(pcall(function() local v, w from absent end))
--> false  from.lua:61: attempt to index a nil value (upvalue 'absent')

local function check(text) print(select(2, load(text, "=s"))) end
check "local k <const> from t; k = 1" --> s:1: attempt to assign to const variable 'k'
check "local k <const> = 1; k from t" --> s:1: attempt to assign to const variable 'k'
check "a.b from t" --> s:1: 'from' requires simple variable names near 'from'
check "a, b[1] from t" --> s:1: 'from' requires simple variable names near 'from'
check "a.b, c from t" --> s:1: 'from' requires simple variable names near 'from'
check "(a) from t" --> s:1: 'from' requires simple variable names near 'from'
check "f() from t" --> s:1: 'from' requires simple variable names near 'from'
check "local a from" --> s:1: unexpected symbol near <eof>
check "local a from t, u" --> s:1: unexpected symbol near ','
