local function thrower() local marker = "still here"; error("boom") end
print(xpcall(thrower, function(message) return message .. " / " .. select(2, debug.getlocal(3, 1)), "dropped" end))
--> false  message_handlers.lua:1: boom / still here
print(xpcall(function(...) return ... end, error, 1, 2)) --> true  1  2
print(xpcall(function() return pcall(error, "inner") end, function() return "not run" end)) --> true  false  inner
print(xpcall(function() xpcall(error, tostring); error("outer", 0) end, string.upper)) --> false  OUTER
print(xpcall(function() return coroutine.resume(coroutine.create(error), "own") end, string.upper)) --> true  false  own
print(xpcall(nil, function(message) return "handled: " .. message end)) --> false  handled: attempt to call a nil value
print(xpcall(error, function() end, "lost"))
--5.5> false  <no error object>
--5.4> false  nil
print(pcall(xpcall, print)) --> false  bad argument #2 to 'xpcall' (function expected, got no value)
