-- dialect: mixed
local yield = coroutine.yield
local proxy = setmetatable({}, { __index = function(_, key) return yield(key) end })

local resume = coroutine.wrap(function()
  print(catch yield(1))
  print(catch error(yield(2), 0))
  print(catch proxy.three + 1)
  print(catch catch yield(4) + yield(5))
  local function closes()
    local _ <close> = setmetatable({}, { __close = function(_, reason) yield(reason) end })
    error(6)
  end
  local ok, value, extra = catch closes()
  print(ok, value, extra, catch coroutine.isyieldable())
  return "done"
end)
print(resume()) --> 1
print(resume("a", "b"))
--> true  a  b
--> 2
print(resume "raised")
--> false  raised
--> three
print(resume(2))
--> true  3
--> 4
print(resume(1)) --> 5
print(resume(false))
--> true  false  catch_yields.lua:9: attempt to perform arithmetic on a boolean value
--> 6
print(resume())
--> false  6  nil  true  true
--> done

-- Closing a coroutine that is suspended inside one is not an error that it catches.
local suspended = coroutine.create(function() catch yield(); print "unreached" end)
coroutine.resume(suspended)
print(coroutine.close(suspended)) --> true

print(catch yield()) --> false  attempt to yield from outside a coroutine
