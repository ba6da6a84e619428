debug.setmetatable(0, { __index = math, __call = function(a, b) return a * b end, __len = function() return "digits" end })
print((2.5):floor(), (3)(4), #5) --> 2  12  digits
debug.setmetatable(nil, { __index = function(_, key) return key end, __add = function() return "nil plus" end })
print((nil).field, nil + 1) --> field  nil plus
debug.setmetatable(true, { __lt = function(a) return not a end, __eq = function() return true end })
print(false < true, true == false) --> true  false
debug.setmetatable(print, { __concat = function() return "functions" end })
print((function() end) .. 1) --> functions
debug.setmetatable(nil, nil)
print(pcall(function() return (nil).field end)) --> false  basic_types.lua:10: attempt to index a nil value
