-- One site reads and one writes computed strings, while the table and its keys change under them.
local names = {}
for i = 1, 40 do names[i] = "key" .. i end

local function count(tally, passes)
  for i = 1, passes do
    local name = names[i % #names + 1]
    tally[name] = (tally[name] or 0) + 1
  end
  return tally
end

local tally = count({}, 400)
print(tally.key1, tally.key40) --> 10  10

tally.key1, tally.key2 = nil, nil
print(count(tally, 80).key1) --> 2

-- A key whose value is nil is absent, for both metamethods.
local stored = {}
tally.key3 = nil
setmetatable(tally, { __index = { key3 = 100 }, __newindex = stored })
print(rawget(count(tally, 80), "key3"), stored.key3, tally.key4) --> nil  101  14

print(count({ key5 = 1 }, 80).key5) --> 3

-- What is stored in an old table stays alive.
collectgarbage("generational")
local boxes = count({}, 40)
for i = 1, 400 do
  boxes[names[i % #names + 1]] = { i }
  if i % 50 == 0 then collectgarbage("step") end
end
print(boxes.key1[1], boxes.key2[1]) --> 400  361
