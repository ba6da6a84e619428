-- A metamethod that was found absent is seen once it is added, by any route.
local events = {}
local a, b = setmetatable({}, events), setmetatable({}, events)
local function probe() a.slot = 1; local stored = rawget(a, "slot"); rawset(a, "slot", nil) return a.x, #a, a == b, stored end
print(probe()) --> nil  0  false  1
events.__index = { x = "x" }
rawset(events, "__len", function() return 7 end)
events["__" .. "eq"] = function() return true end
events.__newindex = function() end
print(probe()) --> x  7  true  nil
events.__index, events.__len, events.__eq, events.__newindex = nil
print(probe()) --> nil  0  false  1
events.__index = { x = "back" }
print(probe()) --> back  0  false  1
