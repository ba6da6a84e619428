local Class = {}
Class.__index = Class
function Class:value() return 1 end
local object, total = setmetatable({}, Class), 0
local changes = {
  [300] = function() function Class:value() return 10 end end,
  [400] = function() object.value = function() return 100 end end,
  [500] = function() object.value = nil end,
  [600] = function() Class.__index = { value = function() return 1000 end } end,
  [700] = function() setmetatable(object, { __index = function() return function() return 10000 end end }) end,
  [800] = function() setmetatable(object, nil) end,
}
print(pcall(function() --> false  objects_change.lua:15: attempt to call a nil value (method 'value')
  for i = 1, 900 do
    total = total + object:value()
    if changes[i] then changes[i]() end
  end
end))
print(total) --> 1112300
