local function step(limit, index) if index < limit then return index + 1, "second" end end
for a, b, c, d in step, 2, 0 do print(a, b, c, d) end
--> 1  second  nil  nil
--> 2  second  nil  nil
for a in step, 1, 0, nil, print("extras are evaluated") do print(a) end
--> extras are evaluated
--> 1
for key, value, extra in pairs { x = 1 } do print(key, value, extra) end --> x  1  nil
for index, value, extra in ipairs { "a", "b" } do print(index, value, extra); value, extra = 0, 0 end
--> 1  a  nil
--> 2  b  nil
local values = { false, 1 }
for value in function() return table.remove(values, 1) end do print(value) end
--> false
--> 1
for a in setmetatable({}, { __call = function(_, state, last) return not last and state or nil end }), "callable" do print(a) end
--> callable
for key in next, { 10, 20, 30 }, 2 do print(key) end --> 3
print(pcall(function() for _ in 5 do end end))
--> false  generic_for.lua:19: attempt to call a number value (for iterator 'for iterator')
print(pcall(function() for _ in next, 5 do end end))
--> false  generic_for.lua:21: bad argument #1 to 'for iterator' (table expected, got number)
print(pcall(function() for _ in pairs(nil) do end end))
--> false  generic_for.lua:23: bad argument #1 to 'for iterator' (table expected, got nil)
print(pcall(function() for _ in next, {}, "absent" do end end)) --> false  invalid key to 'next'
