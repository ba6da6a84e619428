-- A warm operator whose metamethod is a built-in gives what the call would, errors included.
local function sum(left, right) return left + right end
local total = 0
for index = 1, 300 do total = total + sum("10", index) + (2 * "0x10") - ("1.5" // 1) end
print(total) --> 57450.0
print(pcall(sum, "ten", 1)) --> false  builtin_operators.lua:2: attempt to add a 'string' with a 'number'
print(sum("1", setmetatable({}, { __add = function() return "theirs" end }))) --> theirs

-- What such a metamethod allocates is collected.
local numbers = setmetatable({}, { __add = rawequal })
getmetatable("").__shl = string.rep
local most = 0
for index = 1, 20000 do
  local text = "x" << 1000
  if index % 1000 == 0 then most = math.max(most, collectgarbage("count")) end
end
print(most < 5000, sum(numbers, numbers), sum(numbers, 1)) --> true  true  false
