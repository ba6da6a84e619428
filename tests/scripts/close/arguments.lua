local counted = setmetatable({}, { __close = function(...) print(select("#", ...)) end })
do local r <close> = counted end
--5.5> 1
--5.4> 2
pcall(function() local r <close> = counted; error "x" end) --> 2
local events = { __close = print }
print(pcall(function() local r <close> = setmetatable({}, events); events.__close = nil end))
--> false  arguments.lua:7: attempt to call a nil value (metamethod 'close')
