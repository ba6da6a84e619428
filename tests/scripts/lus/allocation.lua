-- dialect: mixed
-- heavy
local function allocated(work)
  work()
  collectgarbage()
  collectgarbage "stop"
  local before = collectgarbage "count"
  work()
  local bytes = (collectgarbage "count" - before) * 1024
  collectgarbage "restart"
  -- Far less than a byte for each pass.
  return bytes < 10000
end

local function one() return 1 end
local failure = {}
print(allocated(function() for i = 1, 100000 do local _, _ = catch one() + i end end)) --> true
print(allocated(function() for _ = 1, 100000 do catch error(failure) end end)) --> true
print(allocated(function()
  for i = 1, 100000 do
    local color = enum red, green, blue end
    assert(color.green == color[2] and color[i % 3 + 1])
  end
end)) --> true
print(allocated(function() for _ = 1, 100000 do pcall(function() end) end end)) --> false
