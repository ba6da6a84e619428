-- Loops that run long enough to be compiled, and then meet other values.
local function sum(list) local total = 0 for i = 1, #list do total = total + list[i] end return total end
local list = {}
for i = 1, 300 do list[i] = i end
for _ = 1, 5 do sum(list) end
list[290] = 0.5
print(sum(list)) --> 44860.5
list[295] = "7"
print(sum(list)) --> 44572.5
list[298] = {}
print(pcall(sum, list)) --> false  types_change.lua:2: attempt to perform arithmetic on a table value (field '?')
local n = math.maxinteger - 250
for _ = 1, 300 do n = n + 1 end
print(n) --> -9223372036854775759
print(pcall(function() for i = 300, 0, -1 do n = 1000 // i end end))
--> false  types_change.lua:15: attempt to divide by zero
print(n) --> 1000
