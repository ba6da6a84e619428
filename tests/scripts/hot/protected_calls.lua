local function job(fails, ...)
  if fails then error(fails, 0) end
  return ...
end
local function try(...) return table.pack(xpcall(...)) end
local function show(results) print(table.unpack(results, 1, results.n)) end

for i = 1, 300 do assert(try(job, print, false, i, 2)[2] == i) end
show(try(job, print)) --> true
show(try(job, print, false, 1, nil, 3)) --> true  1  nil  3
show(try(job, string.upper, "bad")) --> false  BAD
show(try(job, function() return debug.getinfo(4, "n").name end, "bad")) --> false  xpcall
print(pcall(try, job)) --> false  protected_calls.lua:5: bad argument #2 to 'xpcall' (function expected, got no value)
print(pcall(try, job, 1)) --> false  protected_calls.lua:5: bad argument #2 to 'xpcall' (function expected, got number)

local function pause(...) return coroutine.yield(...) end
local resume = coroutine.wrap(function()
  show(try(pause, string.upper, 1))
  show(try(function() job(pause()) end, string.upper))
end)
resume()
resume(2, 3) --> true  2  3
resume("late") --> false  LATE

-- A built-in that has a fast way for only some arguments.
local named = setmetatable({}, { __tostring = function() return "named" end })
local length = 0
for i = 1, 600 do length = length + #tostring(i > 300 and i % 2 == 0 and named or 7) end
print(length) --> 1200
