setmetatable(_G, {
  __index = function(_, name) error("undefined " .. name, 2) end,
  __newindex = function(globals, name, value) rawset(globals, name, value * 2) end,
})
fresh = 2
print(fresh) --> 4
fresh = 3
print(fresh) --> 3
fresh = nil
print(pcall(function() return fresh end)) --> false  strict_globals.lua:10: undefined fresh
