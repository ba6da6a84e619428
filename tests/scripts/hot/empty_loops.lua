-- Loops whose only instruction is one that is left to the interpreter.
local text, list = ("word "):rep(500), {}
for i = 1, 500 do list[i] = i end
local words = text:gmatch "%a+"
for _ in words do end
print(words() == nil) --> true
for _ in next, list, nil, false do end
local left = 500
local counting = setmetatable({}, { __lt = coroutine.wrap(function()
  while true do left = left - 1; coroutine.yield(left <= 0) end
end) })
repeat until counting < counting
print(left) --> 0
