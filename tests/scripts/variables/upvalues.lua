local function counter()
  local count = 0
  return function() count = count + 1 end, function() return count end
end
local bump, read = counter()
local _, untouched = counter()
bump() bump()
print(read(), untouched()) --> 2  0
local open = 1
local function set(value) open = value end
set(2)
print(open) --> 2
open = 3
print((function() return (function() return open end)() end)()) --> 3
