-- The loop keeps its own iterator, state and control value.
local iterator, state = next, { 1, 2, 3 }
local total = 0
for _, value in iterator, state do iterator, state, total = nil, nil, total + value end
print(total) --> 6
local function greedy(list, index)
  local position = index + 1
  local value = list[position]
  list, index = nil, nil
  if value then return position, value, 1, 2, 3, 4, 5, 6, 7, 8 end
end
for _, value in greedy, { "a", "b" }, 0 do print(value) end
--> a
--> b
for index, value in ipairs(setmetatable({ 1 }, { __index = function(_, i) if i < 3 then return i * 10 end end })) do print(index, value) end
--> 1  1
--> 2  20
for key, value in pairs(setmetatable({}, { __pairs = function() return next, { only = 1 } end })) do print(key, value) end
--> only  1
