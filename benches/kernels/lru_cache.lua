-- A least-recently-used cache: a hash table with steady inserts and deletes, and a linked list.

local Cache = {}
Cache.__index = Cache

function Cache.new(capacity)
  local head = {}
  head.newer, head.older = head, head
  return setmetatable({ capacity = capacity, size = 0, entries = {}, head = head }, Cache)
end

local function unlink(entry)
  entry.newer.older, entry.older.newer = entry.older, entry.newer
end

function Cache:touch(entry)
  local head = self.head
  entry.older, entry.newer = head.older, head
  head.older.newer = entry
  head.older = entry
end

function Cache:get(key)
  local entry = self.entries[key]
  if not entry then return nil end
  unlink(entry)
  self:touch(entry)
  return entry.value
end

function Cache:set(key, value)
  if self.size == self.capacity then
    local oldest = self.head.newer
    unlink(oldest)
    self.entries[oldest.key] = nil
  else
    self.size = self.size + 1
  end
  local entry = { key = key, value = value }
  self.entries[key] = entry
  self:touch(entry)
end

local keys = {}
for index = 1, 6000 do keys[index] = index % 2 == 0 and "session:" .. index or index * 7919 end

local cache, seed, result = Cache.new(3000), 1, 0
for step = 1, 800000 do
  seed = seed * 16807 % 2147483647
  local key = keys[seed % #keys + 1]
  local value = cache:get(key)
  if value then result = result + value else cache:set(key, step % 10) end
end
assert(result == 1793219, result)
