-- Results are computed first and survive the closing; the call is not a tail call.
local noisy = setmetatable({}, { __close = function() print("closed", table.unpack({}, 1, 3)) end })
local function values(...) print(debug.getinfo(1, "t").istailcall) return ... end
print((function(...) local r <close> = noisy; return values(...) end)(1, nil, 3))
--> false
--> closed  nil  nil  nil
--> 1  nil  3
print((function() local a, r <close> = "below", noisy; return a end)())
--> closed  nil  nil  nil
--> below
print((function() for _ in next, { 1 }, nil, noisy do return values "from a loop" end end)())
--> false
--> closed  nil  nil  nil
--> from a loop
print(select("#", (function() local r <close> = noisy; return table.unpack({}, 1, 300) end)()))
--> closed  nil  nil  nil
--> 300
