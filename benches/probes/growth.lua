-- One workload at one size: `growth.lua NAME SCALE`. Without arguments, lists the names.
-- Ten times the scale should take about ten times the time and the memory.

local workloads = {}
local function workload(name, size, run)
  workloads[#workloads + 1] = name
  workloads[name] = function(scale) run(size * scale) end
end

local function compile(count, format, prefix, suffix)
  local index = 0
  return assert(load(function()
    index = index + 1
    if index == 1 then return prefix end
    if index <= count + 1 then return (format:gsub("#", index - 1)) end
    if index == count + 2 then return suffix end
  end))
end

workload("statements in a chunk", 100000, function(count)
  assert(compile(count, "if n >= 0 then n = n + 1 end\n", "local n = 0\n", "return n")() == count)
end)
workload("constants in a function", 50000, function(count)
  assert(#compile(count, "'name#', #.5,\n", "return {", "}")() == 2 * count)
end)
workload("labels and gotos", 20000, function(count)
  assert(compile(count, "do goto l# ::l#:: n = n + 1 end\n", "local n = 0\n", "return n")() == count)
end)
workload("functions in a chunk", 10000, function(count)
  assert(compile(count, "function() return # end,\n", "return {", "}")()[count]() == count)
end)

local function keys(name, key)
  workload(name, 50000, function(count)
    local t = {}
    for index = 1, count do t[key(index)] = index end
    for index = 1, count do assert(t[key(index)] == index) end
  end)
end
local PADDING = ("x"):rep(100)
keys("integer keys, equal in their low bits", function(index) return index << 32 end)
keys("integer keys, equal in both halves", function(index) return index << 32 | index end)
keys("float keys, close together", function(index) return 1 + index * 2.0 ^ -28 end)
keys("long keys, equal at both ends", function(index) return PADDING .. index .. PADDING end)

workload("keys added and removed at capacity", 1 << 15, function(count)
  local t = {}
  for index = 1, count do t[-index] = true end
  for index = 1, count * 4 do t[-index], t[-index - count] = nil, true end
  assert(t[-count * 5] and not t[-count * 4])
end)
workload("fields with distinct names", 50000, function(count)
  local objects = {}
  for index = 1, count do objects[index] = { ["field" .. index] = index } end
  assert(objects[count]["field" .. count] == count)
end)

workload("ephemeron chain", 3000, function(count)
  local links, nodes = setmetatable({}, { __mode = "k" }), {}
  for index = 0, count do nodes[index] = {} end
  -- In an order that no single pass over the table can follow.
  for step = 1, count do
    local index = step * 7919 % count
    links[nodes[index]] = nodes[index + 1]
  end
  local head, key = nodes[0], nodes[count]
  nodes = nil
  for _ = 1, 3 do collectgarbage() end
  for _ = 1, count do head = links[head] end
  assert(head == key)
end)
workload("objects with finalizers", 50000, function(count)
  local objects, finalized = {}, 0
  local events = { __gc = function() finalized = finalized + 1 end }
  for index = 1, count do objects[index] = setmetatable({}, events) end
  objects = nil
  collectgarbage()
  assert(finalized >= count - 1)
end)
workload("suspended coroutines", 20000, function(count)
  local threads = {}
  for index = 1, count do
    threads[index] = coroutine.wrap(function(n) coroutine.yield(function() return n end) return n end)
    threads[index](index)
  end
  for index = 1, count do assert(threads[index]() == index) end
end)
workload("open upvalues in a deep stack", 15000, function(count)
  local function descend(n)
    local function read() return n end
    return n == 0 and 0 or descend(n - 1) + read() - n + 1
  end
  assert(descend(count) == count)
end)
workload("long strings", 1000000, function(count)
  local text = ("word "):rep(count)
  assert(select(2, text:upper():gsub("%u+", "%0!")) == count and not text:find("words", 1, true))
  assert(load("return " .. ("%q"):format(text))() == text)
end)

if arg[1] then
  local start = os.clock()
  workloads[arg[1]](math.tointeger(arg[2]))
  print(os.clock() - start)
else
  print(table.concat(workloads, "\n"))
end
