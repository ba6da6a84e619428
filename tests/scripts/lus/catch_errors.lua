-- dialect: mixed
local function reason(ok, message) return ok, (message:gsub("^.-:%d+: ", "")) end

local nothing
print(reason(catch nothing.field)) --> false  attempt to index a nil value (local 'nothing')
print(reason(catch missing())) --> false  attempt to call a nil value (global 'missing')
print(reason(catch 1 // 0)) --> false  attempt to divide by zero
print(reason(catch 1 < "2")) --> false  attempt to compare number with string
print(reason(catch string.rep())) --> false  bad argument #1 to 'rep' (string expected, got no value)

local function refuse() error("metamethod", 0) end
local odd = setmetatable({}, { __index = refuse, __add = refuse, __concat = refuse, __lt = refuse })
print(catch odd.x) --> false  metamethod
print(catch odd + 1) --> false  metamethod
print(catch odd .. "a" .. "b") --> false  metamethod
print(catch odd < odd) --> false  metamethod
print(catch table.sort({ 1, 2, 3 }, refuse)) --> false  metamethod
print(reason(catch coroutine.wrap(refuse)())) --> false  metamethod

-- An enclosing message handler does not run, and is still in force afterwards.
local function handler(message) return "handled " .. message end
print(xpcall(function() return catch error("a", 0) end, handler)) --> true  false  a
print(xpcall(function() catch error("a", 0); error("b", 0) end, handler)) --> false  handled b
print(catch xpcall(error, handler, "c", 0)) --> true  false  handled c
print(catch pcall(error, "d", 0)) --> true  false  d

-- Nor does it protect what comes before or after its operand.
print(pcall(function() return refuse(), catch 1 end)) --> false  metamethod
print(pcall(function() return catch 1, refuse() end)) --> false  metamethod
print(pcall(function() return refuse(catch 1) end)) --> false  metamethod

-- A function made inside it is not protected later.
local _, later = catch function() error("later", 0) end
print(pcall(later)) --> false  later

local failures = 0
for i = 1, 300 do
  local ok, value = catch i % 3 == 0 and error(i) or -i
  assert(value == (ok and -i or i))
  if not ok then failures = failures + 1 end
end
print(failures) --> 100
