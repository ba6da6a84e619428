-- Random operations on a table, against a model that keeps its pairs in two plain lists.

local cases = require "cases"

local OTHER_KEYS = { true, false, print, {}, {}, 0.5, -1.5, 1 / 0, math.maxinteger, math.mininteger, "" }

local function random_key(range)
  local n = math.random(-1, range)
  return cases.pick { n, n, n, n + 0.0, n << 32, "key" .. n, ("long"):rep(12) .. n, cases.pick(OTHER_KEYS) }
end

local function check_against_model(range)
  local subject, keys, values = {}, {}, {}
  local function find(key)
    for index = 1, #keys do
      if keys[index] == key then return index end
    end
    return #keys + 1
  end
  local function store(key, value)
    local index = find(key)
    subject[key], keys[index], values[index] = value, key, value or false
  end

  for step = 1, 150 do
    local action, key = math.random(10), random_key(range)
    if action <= 4 then
      store(key, cases.pick { step, step + 0.5, "v" .. step, true })
    elseif action <= 6 then
      store(keys[math.random(#keys + 1)] or key, nil)
    elseif action <= 8 then
      local free = 1
      while subject[free] do free = free + 1 end
      store(free, step)
    end
    assert(subject[key] == (values[find(key)] or nil))
    assert((#subject == 0 or subject[#subject]) and (#subject == math.maxinteger or not subject[#subject + 1]))
  end

  local present, visited, clearing = 0, 0, math.random(2) == 1
  for index = 1, #keys do present = present + (values[index] and 1 or 0) end
  for key, value in pairs(subject) do
    assert(values[find(key)] == value and (math.type(key) ~= "float" or not math.tointeger(key)))
    visited = visited + 1
    if clearing then subject[key] = nil end
  end
  assert(visited == present and (not clearing or next(subject) == nil))
  print(range, present)
end

for _ = 1, 60 do check_against_model(cases.pick { 4, 20, 200 }) end

-- The table library on a sequence.
local list = {}
local function position() return math.random(0, #list + 2) end
local OPERATIONS = {
  function(value) return table.insert(list, value) end,
  function(value) return table.insert(list, position(), value) end,
  function(value) list[#list + 1] = value end,
  function() return table.remove(list) end,
  function() return table.remove(list, position()) end,
  function() return table.unpack(list, position(), position()) end,
  function() return table.concat(list, ",", position(), position()) end,
  function() table.move(list, math.random(#list + 1), math.random(0, #list), math.random(#list + 1)) end,
  function() table.sort(list, cases.pick { function(a, b) return a > b end, math.ult }) end,
  function() table.sort(list) end,
  function() list = { table.unpack(list, 1, math.min(#list, 12)) } end,
}
for _ = 1, 3000 do
  local operation = math.random(#OPERATIONS)
  print(operation, cases.show(pcall(OPERATIONS[operation], math.random(99))), table.concat(list, " "))
  local count = 0
  for _ in pairs(list) do count = count + 1 end
  assert(count == #list)
end
