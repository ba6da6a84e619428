local function attempt(body) print(select(2, coroutine.resume(coroutine.create(body)))) end
attempt(function() table.sort({ 1, 2, 3 }, function() coroutine.yield() end) end)
--> attempt to yield across a C-call boundary
attempt(function() return ("x"):gsub("x", function() return tostring(coroutine.isyieldable()) end) end) --> false  1
attempt(function() return tostring(setmetatable({}, { __tostring = coroutine.yield })) end)
--> attempt to yield across a C-call boundary
attempt(function() return load(function() coroutine.yield() end) == nil end) --> true
attempt(function() for _ in ipairs(setmetatable({}, { __index = function() coroutine.yield() end })) do end end)
--> attempt to yield across a C-call boundary
attempt(function() pcall(string.gsub, "x", "x", error); coroutine.yield "yieldable again" end) --> yieldable again
attempt(function() return ("x"):gsub("x", coroutine.wrap(function() coroutine.yield "inner" end)) end) --> inner  1
