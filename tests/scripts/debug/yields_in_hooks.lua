-- A hook written in Lua cannot yield; a hooked coroutine can, and keeps its hook.
local thread = coroutine.create(function()
  return 1
end)
debug.sethook(thread, function() coroutine.yield() end, "l")
print(coroutine.resume(thread)) --> false  attempt to yield across a C-call boundary
local events = {}
thread = coroutine.create(function()
  coroutine.yield()
  pcall(coroutine.yield)
  return 1
end)
debug.sethook(thread, function(event, line) events[#events + 1] = line and "line" or event end, "crl")
for _ = 1, 3 do coroutine.resume(thread); events[#events + 1] = "|" end
print(table.concat(events, " ")) --> call line call | return line call call | return return line return |
local inner = coroutine.wrap(function() while true do coroutine.yield "resumed by a hook" end end)
local answer
debug.sethook(function() answer = inner() end, "l")
debug.sethook()
print(answer) --> resumed by a hook
