-- The helpers every code base has: deep copy, deep comparison, merging, grouping, queues.

local function deep_copy(value)
  if type(value) ~= "table" then return value end
  local copy = {}
  for key, item in pairs(value) do copy[key] = deep_copy(item) end
  return copy
end

local function deep_equal(a, b)
  if type(a) ~= "table" or type(b) ~= "table" then return a == b end
  for key, item in pairs(a) do
    if not deep_equal(item, b[key]) then return false end
  end
  for key in pairs(b) do
    if a[key] == nil then return false end
  end
  return true
end

local function group_by(list, field)
  local groups = {}
  for _, record in ipairs(list) do
    groups[record[field]] = groups[record[field]] or {}
    table.insert(groups[record[field]], record)
  end
  return groups
end

local orders = {}
for index = 1, 200 do
  orders[index] = {
    id = index,
    region = ({ "north", "south", "east", "west" })[index % 4 + 1],
    paid = index % 3 == 0,
    lines = { { item = "bolt", count = index % 9 }, { item = "nut", count = 2, price = 0.25 } },
  }
end

local result = 0
for round = 1, 250 do
  local copy = deep_copy(orders)
  assert(deep_equal(copy, orders))
  copy[round % 200 + 1].lines[1].count = -1
  assert(not deep_equal(copy, orders))
  for _, group in pairs(group_by(copy, "region")) do
    while #group > 0 do result = result + table.remove(group, 1).lines[1].count end
  end
end
assert(result == 197505, result)
