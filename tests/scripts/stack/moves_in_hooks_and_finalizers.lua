local function deep(n) if n > 0 then return deep(n - 1) + 1 end return 0 end
local function work(...)
  local list = { ... }
  for i = 1, 3 do
    setmetatable({}, { __gc = function() deep(100) end })
    list[#list + 1] = "item" .. i
    collectgarbage("step")
  end
  return table.concat(list, " "), ...
end
print(coroutine.wrap(function(...) --> a b item1 item2 item3  a  b
  local depth = 0
  debug.sethook(function() depth = depth % 90 + 30; deep(depth); collectgarbage("step") end, "crl")
  return work(...)
end)("a", "b"))
