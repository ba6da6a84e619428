-- dialect: mixed
-- heavy
local function endless() return 1 + endless() end
local ok, message = catch endless()
print(ok, message:match "stack overflow") --> false  stack overflow
ok, message = catch endless()
print(ok, message:match "stack overflow") --> false  stack overflow

local function nested() return string.gsub("a", ".", nested) end
ok, message = catch nested()
print(ok, message:match "C stack overflow") --> false  C stack overflow

print(catch string.rep("x", 1 << 60))
--5.5> false  not enough memory
--5.4> false  catch_exhaustion.lua:13: resulting string too large

-- It takes no room on the C stack.
local function deep(n)
  if n == 0 then error("bottom", 0) end
  local _, result = catch deep(n - 1)
  return result
end
print(deep(10000)) --> bottom
