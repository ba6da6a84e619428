local function meddle(i) if i == 400 then debug.setlocal(2, 1, 0.5) end end
local function peek() return (select(2, debug.getlocal(2, 1))) end
print((function() --> 100.5  84900.5
  local total, seen = 0, 0
  for i = 1, 500 do total = total + 1; meddle(i); seen = seen + peek() end
  return total, seen
end)())
local lines = 0
for i = 1, 500 do
  if i == 490 then debug.sethook(function() lines = lines + 1 end, "l") end
end
debug.sethook()
print(lines) --> 22
local function small(value) return value.x + 1 end
local function outer(value) return small(value) + 1 end
local thread = coroutine.create(function() for i = 1, 500 do outer { x = i < 500 and i } end end)
print(debug.traceback(thread, select(2, coroutine.resume(thread))))
--> debug_library.lua:14: attempt to perform arithmetic on a boolean value (field 'x')
--> stack traceback:
-->   debug_library.lua:14: in upvalue 'small'
-->   debug_library.lua:15: in upvalue 'outer'
-->   debug_library.lua:16: in function <debug_library.lua:16>
