local list = { 10, 20, 30, 40 }
local function get(key) return list[key] end
local function set(key, value) list[key] = value end
for i = 1, 300 do set(i % 4 + 1.0, get(i % 4 + 1.0) + 1) end
print(table.unpack(list)) --> 85  95  105  115

print(get(1.5), get(0.0), get(-0.0), get(5.0), get(0 / 0), get(2 ^ 63), get(-2 ^ 63))
--> nil  nil  nil  nil  nil  nil  nil
set(5.0, 1)
set(2.5, 2)
set(-2 ^ 63, 3)
print(#list, list[2], list[2.5], list[math.mininteger]) --> 5  95  2  3
print(pcall(set, 0 / 0, 1)) --> false  float_keys.lua:3: table index is NaN

-- A metamethod is given the float.
list[2] = nil
setmetatable(list, { __index = function(_, key) return math.type(key) end, __newindex = print })
print(get(2.0)) --> float
getmetatable(list).__newindex = function(_, key) print(key) end
set(2.0, 1) --> 2.0
