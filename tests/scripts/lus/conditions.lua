-- dialect: mixed
local function values(...) return ... end

if a, b = values(1, 2) then print(a, b) end --> 1  2
if a, b = 1 then print "wrong" else print(a, b) end --> 1  nil
if a, b = false, 2 then print "wrong" else print(a, b) end --> false  2
if a = 0, print "extra" then print(a) end
--> extra
--> 0
if a, b = (values(1, 2)) then print "wrong" else print(b) end --> nil

-- The variables are new, and the right side sees the outer ones.
local a = 10
if a = a + 1 then print(a) end --> 11
print(a, b) --> 10  nil

-- They last through the later branches, and end at `end`.
if x = false then
  print "wrong"
elseif x ~= false then
  print "wrong"
elseif y, z = x == false, nil then
  print "wrong"
elseif x = y and nil then
  print "wrong"
else
  print(x, y, z) --> nil  true  nil
end
print(y) --> nil
if a == 0 then print "wrong" elseif a = a * 2 then print(a) end --> 20
if a == 10 then print(a) elseif a = error "unreached" then end --> 10

-- Each `if` and each pass of a `while` has its own.
local getters, queue = {}, { "p", "q", "r" }
for i = 1, 2 do
  if kept = i then getters[i] = function() return kept end elseif other = 1 then end
end
while item, size = table.remove(queue), #queue do
  getters[#getters + 1] = function() return item .. size end
  if size == 2 then goto continue end
  if size == 1 then break end
  ::continue::
end
local function call(f, ...) if f then return f(), call(...) end end
print(call(table.unpack(getters))) --> 1  2  r2  q1
print(item) --> nil
local n = 0
while n = n < 0 do print "wrong" end
while m = n < 2 and n + 1 do n = m end
print(n) --> 2

local point = { px = 1, py = 2 }
if px, py from point then print(px, py) end --> 1  2
if px, pz from point then print "wrong" elseif py from point then print(px, pz, py) end --> 1  nil  2
while px from point do point.px = nil; print(px) end --> 1
if ok, value = catch 6 * 7 then print(value) end --> 42

print(load("if a, b then end", "=s")) --> nil  s:1: '=' or 'from' expected near 'then'
print(load("if a.b = 1 then end", "=s")) --> nil  s:1: 'then' expected near '='
print(load("repeat until a = 1", "=s")) --> nil  s:1: unexpected symbol near '='
