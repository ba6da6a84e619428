-- heavy
-- Marking does not recurse.
local list, closure, chain
for _ = 1, 300000 do
  local previous = closure
  list, closure, chain = { list }, function() return previous end, setmetatable({}, chain)
end
collectgarbage()
local length = 0
while list do list, closure, chain, length = list[1], closure(), getmetatable(chain), length + 1 end
print(length, closure, chain) --> 300000  nil  nil
