-- dialect: lua
-- A closure must not capture a register that a call then takes: it could replace the running function.
local chunk = string.dump(load [[
  local first, second, target
  local function overwrite() target = 12345 return first end
  overwrite()
  return 1, 2, 3]], true)
-- The two upvalues of `overwrite`: whether each is in the stack, its register and its kind.
local at = assert(chunk:find("\1\2\0\1\0\0", 1, true)) + 1
local function capturing(register) return load(chunk:sub(1, at - 1) .. string.char(register) .. chunk:sub(at + 1), "=s") end
print(capturing(1)()) --> 1  2  3
print(capturing(4)) --> nil  s: bad binary format (call over a captured register)
