local order = {}
local function make()
  local objects = {}
  for i = 1, 4 do objects[i] = setmetatable({}, { __gc = function() order[#order + 1] = i end }) end
  local late = {}
  objects.unmarked = setmetatable({}, late)
  late.__gc = function() order[#order + 1] = "marked too late" end
  local replaced = { __gc = true }
  objects.replaced = setmetatable({}, replaced)
  replaced.__gc = function() order[#order + 1] = "replaced" end
  objects.removed = setmetatable(setmetatable({}, { __gc = error }), nil)
end
coroutine.wrap(make)()
collectgarbage()
print(table.concat(order, " ")) --> replaced 4 3 2 1
