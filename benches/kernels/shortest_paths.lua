-- Dijkstra's algorithm with a binary heap, on a random graph.

local seed = 42
local function random(limit)
  seed = seed * 16807 % 2147483647
  return seed % limit + 1
end

local Heap = {}
Heap.__index = Heap

function Heap:push(item)
  local index = #self + 1
  while index > 1 do
    local parent = math.floor(index / 2)
    if self[parent].cost <= item.cost then break end
    self[index], index = self[parent], parent
  end
  self[index] = item
end

function Heap:pop()
  local top, last = self[1], table.remove(self)
  local size, index = #self, 1
  if size == 0 then return top end
  while index * 2 <= size do
    local child = index * 2
    if child < size and self[child + 1].cost < self[child].cost then child = child + 1 end
    if last.cost <= self[child].cost then break end
    self[index], index = self[child], child
  end
  self[index] = last
  return top
end

local nodes = {}
for index = 1, 5000 do nodes[index] = { edges = {} } end
for _, node in ipairs(nodes) do
  for _ = 1, 6 do table.insert(node.edges, { to = nodes[random(#nodes)], cost = random(100) }) end
end

local result = 0
for source = 1, 20 do
  local distance, queue = { [nodes[source]] = 0 }, setmetatable({}, Heap)
  queue:push { node = nodes[source], cost = 0 }
  while #queue > 0 do
    local entry = queue:pop()
    if entry.cost == distance[entry.node] then
      result = result + entry.cost
      for _, edge in ipairs(entry.node.edges) do
        local cost = entry.cost + edge.cost
        if cost < (distance[edge.to] or math.huge) then
          distance[edge.to] = cost
          queue:push { node = edge.to, cost = cost }
        end
      end
    end
  end
end
assert(result == 15220233, result)
