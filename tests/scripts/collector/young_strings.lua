-- A large string that has outlived minor collections on a stack, and then moves elsewhere.
collectgarbage("generational")
local function large(letter) return letter:rep(3000) end
local function minors()
  for _ = 1, 3 do
    large("-")
    collectgarbage("step")
  end
end
local old, kept = {}, nil
local function keep(value) kept = value end
local weak = setmetatable({}, { __mode = "kv" })
collectgarbage()

local function scatter()
  local value, key, shared, captured, faint = large("a"), large("b"), large("c"), large("d"), large("e")
  local function get() return captured end
  old.get = get
  minors()
  old.value, old[key], weak[1] = value, true, faint
  keep(shared)
  captured = large("f")
  minors()
end
scatter()

local suspended = coroutine.wrap(function()
  local text = large("g")
  coroutine.yield()
  return text
end)
suspended()
minors()
print(old.value == large("a"), old[large("b")], kept == large("c")) --> true  true  true
print(old.get() == large("f"), weak[1] == large("e"), suspended() == large("g")) --> true  true  true

-- The copies that building a string leaves behind go without a major collection.
local ballast = large("x"):rep(300)
collectgarbage()
local before, text = collectgarbage("count"), large("h")
for _ = 1, 50 do
  text = text .. "h"
  collectgarbage("step")
end
print(collectgarbage("count") - before < 50, #ballast, #text) --> true  900000  3050
