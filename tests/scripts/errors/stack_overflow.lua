-- heavy
local function overflows(f, ...)
  local ok, message = pcall(f, ...)
  return not ok and message:find("stack overflow") ~= nil
end
local depth = 0
local function recurse() depth = depth + 1 return 1 + recurse() end
print(pcall(recurse)) --> false  stack_overflow.lua:7: stack overflow
print(depth > 150000, overflows(recurse)) --> true  true
print(xpcall(recurse, function() return ("the handler has room"):upper() end)) --> false  THE HANDLER HAS ROOM
print(overflows(coroutine.wrap(recurse))) --> true
local function varied(...) return 1 + varied(1, ...) end
print(overflows(varied)) --> true
local endless = setmetatable({}, { __index = function(t, key) return t[key + 1] + 1 end })
print(overflows(function() return endless[1] end)) --> true
local function substitute() return (("x"):gsub("x", substitute)) end
local function sort() table.sort({ 1, 2, 3 }, sort) end
local function resume() return coroutine.wrap(resume)() end
local function show() return tostring(setmetatable({}, { __tostring = show })) end
print(overflows(substitute), overflows(sort), overflows(resume), overflows(show)) --> true  true  true  true
local function protect() assert(pcall(protect)) end
print(overflows(protect)) --> true
