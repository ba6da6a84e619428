local function resource(name)
  return setmetatable({}, { __close = function(_, problem) print("closed", name, problem) end })
end
do
  local a <close> = resource "a"
  local skipped <close> = false
  local b <close> = resource "b"
  --> closed  b  nil
  --> closed  a  nil
end
for i = 1, 3 do
  local r <close> = resource(i)
  if i == 1 then goto continue end --> closed  1  nil
  if i == 2 then break end --> closed  2  nil
  ::continue::
end
print(pcall(function() local r <close> = resource "failing"; error("why", 0) end))
--> closed  failing  why
--> false  why
print(pcall(function() local r <close> = {} end)) --> false  order.lua:20: variable 'r' got a non-closable value
print(pcall(function() local r <close> = 1 end)) --> false  order.lua:21: variable 'r' got a non-closable value
