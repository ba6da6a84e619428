local print = print
print(debug.getupvalue(load(""), 1) , _ENV == _G) --> _ENV  true
do
  local _ENV = { x = 1 }
  y = x + 1
  print(_ENV.y, type) --> 2  nil
end
local function sandboxed(_ENV) return function() count = count + 1 return count end end
local tick = sandboxed { count = 10 }
print(tick(), tick(), y, count) --> 11  12  nil  nil
local chunk = load("local get = function() return z end; _ENV = { z = 'swapped' }; return get()")
print(chunk(), z) --> swapped  nil
print(pcall(load("return x", "=s", "t", nil))) --> false  s:1: attempt to index a nil value (upvalue '_ENV')
print(pcall(function() local _ENV = 5; x = 1 end))
--> false  environment.lua:14: attempt to index a number value (local '_ENV')
print(pcall(function() local _ENV = {}; missing() end))
--> false  environment.lua:16: attempt to call a nil value (global 'missing')
