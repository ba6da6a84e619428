-- dialect: lus
local function tag(message) return "<" .. message .. ">", "dropped" end
print(catch[tag] error("a", 0)) --> false  <a>
print(catch[tag] 1, 2) --> true  2
print(catch[tag] select(1, "x", "y")) --> true  x  y

-- The handler runs where the error is raised, before anything is closed.
local function raiser()
  local secret = "visible"
  local _ <close> = setmetatable({}, { __close = function(_, reason) print("close", reason) end })
  error()
end
print(catch[function() return select(2, debug.getlocal(3, 1)) end] raiser())
--> close  visible
--> false  visible
print((select(2, catch[debug.traceback] error "t")):match "stack traceback") --> stack traceback

-- It is evaluated first, once, and outside the protection.
local function noisy() print "handler" return tag end
catch[noisy()] print "operand"
--> handler
--> operand
print(catch catch[error("outer", 0)] 1) --> false  outer

-- Only the innermost runs.
print(catch[tag] catch error("b", 0)) --> true  false  b
print(catch[error] catch[tag] error("c", 0)) --> true  false  <c>
print(catch[tag] error(select(2, catch[tag] error("d", 0)), 0)) --> false  <<d>>

-- An error in the handler goes to the handler.
local calls = 0
local function stumbles(message)
  calls = calls + 1
  if calls < 3 then error("again", 0) end
  return message .. calls
end
print(catch[stumbles] error "first") --> false  again3

local resume = coroutine.wrap(function() return catch[tag] error(coroutine.yield(), 0) end)
resume()
print(resume "e") --> false  <e>
