-- Old weak tables hold young entries, and finalized objects age and are linked again.
collectgarbage("generational")
local values, keys = setmetatable({}, { __mode = "v" }), setmetatable({}, { __mode = "k" })
local both, strong, revived = setmetatable({}, { __mode = "kv" }), {}, {}
collectgarbage()
for round = 1, 12 do
  coroutine.wrap(function()
    strong[round] = { round }
    values[round], values[-round] = strong[round], {}
    keys[strong[round]], keys[{}] = { round }, {}
    both[strong[round]], both[round] = strong[round], {}
    setmetatable({ child = { round } }, { __gc = function(self) revived[round] = self end })
  end)()
  collectgarbage("step")
  if round % 5 == 0 then collectgarbage("incremental"); collectgarbage("step"); collectgarbage("generational") end
  for i = 1, round do assert(values[i][1] == i and keys[strong[i]][1] == i and both[strong[i]][1] == i) end
end
collectgarbage()
local function count(t) local n = 0 for _ in pairs(t) do n = n + 1 end return n end
print(count(values), count(keys), count(both), #revived, revived[7].child[1]) --> 12  12  12  12  7
