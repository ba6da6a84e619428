-- An event emitter and helpers that forward, count, pack and unpack their arguments.

local unpack = table.unpack or unpack

local function sum(...)
  local total = 0
  for index = 1, select("#", ...) do total = total + select(index, ...) end
  return total
end

local function largest(...)
  local values, best = { ... }, 0
  for _, value in ipairs(values) do
    if value > best then best = value end
  end
  return best
end

local function rotate(first, second, ...)
  return second, first, ...
end

local listeners = {}
local function emit(event, ...)
  for _, listener in ipairs(listeners[event]) do listener(...) end
end

local result = 0
listeners.tick = {
  function(...) result = result + sum(...) end,
  function(a, b) result = (result + a * b) % 1000003 end,
}
listeners.report = { function(...) result = result + largest(rotate(...)) end }

local saved = { 3, 1, 4, 1, 5 }
for step = 1, 400000 do
  emit("tick", step, 2, 3, step % 7)
  emit("report", step % 11, unpack(saved))
end
assert(result == 625436, result)
