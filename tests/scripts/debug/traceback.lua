local object = {}
function object:method() coroutine.yield() end
function Global() object:method() end
local function tail() return Global() end
local thread = coroutine.create(function() pcall(function() tail() end) end)
coroutine.resume(thread)
print(debug.traceback(thread, "message"))
--> message
--> stack traceback:
--5.5>   [C]: in field 'yield'
--5.4>   [C]: in function 'coroutine.yield'
-->   traceback.lua:2: in method 'method'
-->   traceback.lua:3: in function 'Global'
-->   (...tail calls...)
-->   traceback.lua:5: in function <traceback.lua:5>
--5.5>   [C]: in global 'pcall'
--5.4>   [C]: in function 'pcall'
-->   traceback.lua:5: in function <traceback.lua:5>
print(debug.traceback(object) == object, debug.traceback(thread, nil, 50)) --> true  stack traceback:
local function deep(n) if n == 0 then error "bottom" end deep(n - 1) end
thread = coroutine.create(deep)
coroutine.resume(thread, 40)
print(debug.traceback(thread):match("[^\t]*skipping[^\n]*"), select(2, debug.traceback(thread):gsub("\n", "")))
--> (skipping 20 levels)  22
