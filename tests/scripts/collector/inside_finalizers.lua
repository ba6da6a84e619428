warn "@off"
local function finalize(action)
  coroutine.wrap(function() setmetatable({}, { __gc = action }) end)()
  collectgarbage()
end
finalize(function() error "becomes a warning" end)
finalize(function() print(collectgarbage(), collectgarbage("count")) end) --> nil  nil
finalize(function() print(coroutine.isyieldable(), (pcall(coroutine.yield))) end) --> false  false
finalize(function() print(coroutine.wrap(function() coroutine.yield "its own coroutine" end)()) end)
--> its own coroutine
finalize(function() local info = debug.getinfo(1, "n"); print(info.namewhat, info.name) end) --> metamethod  __gc
print(xpcall(finalize, function() print "no handler runs" end, error)) --> true
