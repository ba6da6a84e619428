-- only: 5.5
local thread = coroutine.create(function()
  local r <close> = setmetatable({}, { __close = function() print "closed" end }) --> closed
  pcall(coroutine.close)
  print "not reached"
end)
print(coroutine.resume(thread)) --> true
print(coroutine.status(thread)) --> dead
print(pcall(coroutine.close)) --> false  cannot close main thread
