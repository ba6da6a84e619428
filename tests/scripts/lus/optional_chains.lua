-- dialect: mixed
local function noisy(value) print "evaluated" return value end
local t = { a = { b = 1 }, no = false, pair = function() return 1, 2 end }
function t:method(x) return self == t, x end
local none, no = nil, false

print(t?.a.b, t?["a"]?.b, t?:method(2), t.pair?(), t? == t) --> 1  1  true  1  true
print(none?.a.b, none?[1], none?:method(), none?(), none?) --> nil  nil  nil  nil  nil
print(no?.a.b, no?[1], no?:method(), no?(), no?) --> false  false  false  false  false
print(t?.no?.x.y, t?.absent?.x.y, undefined?.x) --> false  nil  nil
print((0)?, ("s")?:upper(), type?"", type?{}) --> 0  S  string  table

-- What is skipped is not evaluated.
print(none?[noisy(1)], none?(noisy(1)), none?.a:m(noisy(1))[noisy(2)]) --> nil  nil  nil
print(noisy(t)?.a?.b)
--> evaluated
--> 1

-- Only the value directly before it is tested, and parentheses end the chain.
print(catch t?.absent.x)
--> false  optional_chains.lua:20: attempt to index a nil value (field 'absent')
print(catch nil or (none?.a).b) --> false  optional_chains.lua:22: attempt to index a nil value
local number = 5
print(catch number?.x)
--> false  optional_chains.lua:24: attempt to index a number value (local 'number')

-- There is exactly one value.
print(select("#", t.pair?()), select("#", t?.pair()), select("#", none?()), #{ t.pair?() }) --> 1  1  1  1
print(select("#", (function() end)?()), (function() return t?.pair() end)()) --> 1  1
local first, second = t?.pair()
print(first, second) --> 1  nil

-- The result goes where any other would.
first = none?.a
second = t?.a.b
print(first, second, none, no?.x or "default", not t?.a, (t?.a.b or 0) + 1) --> nil  1  nil  default  false  2
local same = t
same = same?.a
print(same.b, "<" .. (none?.x or "") .. t?.a.b .. ">") --> 1  <1>
print(same?[(function() same = nil; return "b" end)()]) --> 1

print?("statement") --> statement
none?("statement")
none?.a.b:c(noisy())

local function check(source) print(select(2, load(source, "=s"))) end
check "t?.a = 1" --> s:1: cannot assign to an expression with '?' near '='
check "x, t?.a.b = 1" --> s:1: cannot assign to an expression with '?' near '='
check "t? = 1" --> s:1: cannot assign to an expression with '?' near '='
check "t?.a" --> s:1: syntax error near <eof>
check "f()?" --> s:1: syntax error near <eof>
check "x = 1?" --> s:1: unexpected symbol near '?'
check "function t?.a() end" --> s:1: '(' expected near '?'
