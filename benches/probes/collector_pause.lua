-- The longest stall that a program sees with a 1 GB heap, a ten-million-element table in it.
-- Allocates through two whole incremental cycles. Prints milliseconds, then the heap's megabytes.

collectgarbage("incremental")
local large = {}
for index = 1, 10000000 do large[index] = { index } end
local rest = {}
while collectgarbage("count") < 1024 * 1024 do
  local group = {}
  for index = 1, 1000 do group[index] = { name = "item" .. #rest * 1000 + index } end
  rest[#rest + 1] = group
end
collectgarbage()
local megabytes = collectgarbage("count") / 1024

local cycles = 0
local function count_cycles()
  setmetatable({}, { __gc = function()
    cycles = cycles + 1
    count_cycles()
  end })
end
count_cycles()

local clock, longest, slot = os.clock, 0, 0
local recent = {}
local before = clock()
while cycles < 2 do
  for index = 1, 100 do recent[index] = { index, slot } end
  slot = slot % #large + 1
  large[slot] = { slot }
  local now = clock()
  if now - before > longest then longest = now - before end
  before = now
end
assert(#large == 10000000 and large[slot][1] == slot and #rest > 0)
print(longest * 1000, megabytes)
