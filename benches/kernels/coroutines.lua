-- Generators over a tree, and a scheduler of short tasks that talk through a queue.

local function build(low, high)
  if low > high then return nil end
  local middle = math.floor((low + high) / 2)
  return { value = middle, left = build(low, middle - 1), right = build(middle + 1, high) }
end

local function walk(node)
  if not node then return end
  walk(node.left)
  coroutine.yield(node.value)
  walk(node.right)
end

local tree, result = build(1, 10000), 0
for _ = 1, 100 do
  for value in coroutine.wrap(function() walk(tree) end) do result = result + value % 7 end
end

local ready, first, last = {}, 1, 0
local function schedule(task)
  last = last + 1
  ready[last] = task
end

local function worker(id)
  for turn = 1, 20 do result = result + coroutine.yield(id + turn) end
end

for batch = 1, 300 do
  for _ = 1, 100 do schedule(coroutine.create(worker)) end
  while first <= last do
    local task = ready[first]
    ready[first], first = nil, first + 1
    local _, request = assert(coroutine.resume(task, batch % 5))
    if coroutine.status(task) ~= "dead" then
      result = result + request
      schedule(task)
    end
  end
end
assert(result == 3100900, result)
