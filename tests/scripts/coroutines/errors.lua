local thread = coroutine.create(function() local last = "kept"; return last.x.y end)
print(coroutine.resume(thread)) --> false  errors.lua:1: attempt to index a nil value (field 'x')
print(coroutine.status(thread), debug.getlocal(thread, 0, 1)) --> dead  last  kept
print(coroutine.resume(thread)) --> false  cannot resume dead coroutine
print(pcall(function() coroutine.wrap(function() error "inside" end)() end))
--> false  errors.lua:5: errors.lua:5: inside
local object = {}
print(select(2, pcall(coroutine.wrap(error), object)) == object) --> true
print(pcall(coroutine.yield)) --> false  attempt to yield from outside a coroutine
print(pcall(coroutine.create, {})) --> false  bad argument #1 to 'coroutine.create' (function expected, got table)
print(pcall(coroutine.resume, print)) --> false  bad argument #1 to 'coroutine.resume' (thread expected, got function)
