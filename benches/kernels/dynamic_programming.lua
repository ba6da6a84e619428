-- Edit distance between strings, and the knapsack problem.

local function edit_distance(a, b)
  local previous, current = {}, {}
  for j = 0, #b do previous[j] = j end
  for i = 1, #a do
    current[0] = i
    local letter = a:byte(i)
    for j = 1, #b do
      local cost = letter == b:byte(j) and 0 or 1
      current[j] = math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + cost)
    end
    previous, current = current, previous
  end
  return previous[#b]
end

local function knapsack(items, capacity)
  local best = {}
  for weight = 0, capacity do best[weight] = 0 end
  for _, item in ipairs(items) do
    for weight = capacity, item.weight, -1 do
      local value = best[weight - item.weight] + item.value
      if value > best[weight] then best[weight] = value end
    end
  end
  return best[capacity]
end

local items = {}
for index = 1, 700 do items[index] = { weight = index * 37 % 91 + 5, value = index * 53 % 127 } end
local result = edit_distance(("kitten on a mat "):rep(90), ("sitting in a hat"):rep(90))
  + knapsack(items, 10000)
assert(result == 27053, result)
