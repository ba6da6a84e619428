local kept = setmetatable({}, { __gc = function() print "finalized" end })
local r <close> = setmetatable({}, { __close = function() print "closed" end }) --> closed
os.exit(true, true) --> finalized
