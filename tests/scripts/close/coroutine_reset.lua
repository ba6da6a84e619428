local function closer(action) return setmetatable({}, { __close = action }) end
local function suspended(action)
  local thread = coroutine.create(function() local r <close> = closer(action); pcall(coroutine.yield) end)
  coroutine.resume(thread)
  return thread
end
local thread
thread = suspended(function(_, problem) print("closing", problem, coroutine.status(thread)) end)
--> closing  nil  running
print(coroutine.close(thread), coroutine.status(thread), coroutine.resume(thread))
--> true  dead  false  cannot resume dead coroutine
thread = suspended(function() error("in close", 0) end)
print(coroutine.close(thread)) --> false  in close
print(coroutine.close(thread)) --> true
print(coroutine.close(suspended(function() coroutine.yield() end))) --> false  attempt to yield across a C-call boundary
local function failing() local r <close> = closer(function(_, problem) print("late", problem) end); error("died", 0) end
thread = coroutine.create(failing)
print(coroutine.resume(thread)) --> false  died
print(coroutine.close(thread))
--> late  died
--> false  died
print(pcall(coroutine.wrap(failing)))
--> late  died
--> false  died
thread = coroutine.create(function() xpcall(function() local r <close> = closer(function() error("raw", 0) end); coroutine.yield() end, string.upper) end)
coroutine.resume(thread)
print(coroutine.close(thread)) --> false  raw
