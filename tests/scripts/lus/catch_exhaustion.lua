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

print(catch string.rep("x", 1 << 30, ("y"):rep(1 << 20))) --> false  not enough memory

-- It takes no room on the C stack.
local function deep(n)
  if n == 0 then error("bottom", 0) end
  local _, result = catch deep(n - 1)
  return result
end
print(deep(10000)) --> bottom
