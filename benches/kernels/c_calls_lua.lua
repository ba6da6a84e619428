-- The host calling Lua: a callback under lua_call, and a global handler under lua_pcall.

local result = host.fold(4000000, function(total, index) return (total + index) % 1000003 end)

function on_event(name, number)
  if name == "tick" and number % 3 == 0 then result = result + 1 end
  return number % 2 == 0
end

local handled = host.dispatch("on_event", 3000000)
result = result + handled
assert(result == 2250066, result)
