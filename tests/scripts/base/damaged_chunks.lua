-- dialect: mixed
-- heavy
-- With any one byte changed, a chunk is refused, or runs to a result or an error.
local version = _VERSION:sub(-3)
local refused, run = 0, 0

local function try(bytes)
  local environment = {
    ipairs = ipairs, select = select, setmetatable = setmetatable, tostring = tostring, error = error,
    table = { concat = table.concat },
  }
  local chunk, message = load(bytes, "=damaged", "b", environment)
  if not chunk then
    assert(message:find "^damaged: bad binary format %(", message)
    refused = refused + 1
    return
  end
  local thread = coroutine.create(chunk)
  debug.sethook(thread, function() error "too long" end, "", 500)
  local _, outcome = coroutine.resume(thread)
  debug.traceback(thread, tostring(outcome))
  if tostring(outcome):find "too long" then return end
  -- A hook keeps to the general interpreter, so what is known to end also runs without one, and
  -- often enough to reach the threaded interpreter.
  for _ = 1, 10 do pcall(chunk) end
  run = run + 1
end

for _, name in ipairs { "plain", "extended" } do
  local file <close> = assert(io.open(("../../chunks/%s-%s.luac"):format(name, version), "rb"))
  local bytes = file:read "a"
  for position = 2, #bytes do
    for bit = 0, 7 do
      local changed = string.char(bytes:byte(position) ~ 1 << bit)
      try(bytes:sub(1, position - 1) .. changed .. bytes:sub(position + 1))
    end
  end
end
print(refused > 1000, run > 1000) --> true  true
