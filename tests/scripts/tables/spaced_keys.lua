-- heavy
-- Large tables whose keys are evenly spaced, and then are not.
local spacings = {
  function(i) return i << 32 end,
  function(i) return i * -1000 end,
  function(i) return i + 0.5 end,
  function(i) return i % 2 == 0 and "name" .. i or i * 77 end,
}
for _, key in ipairs(spacings) do
  local map = {}
  for i = 1, 20000 do map[key(i)] = i end
  for i = 1, 20000 do map[math.mininteger + i * i] = -i end
  for i = 1, 20000 do assert(map[key(i)] == i and map[math.mininteger + i * i] == -i) end
  local count, previous = 0, next(map)
  while previous do count, previous = count + 1, next(map, previous) end
  print(count, map[key(20001)])
end
--> 40000  nil
--> 40000  nil
--> 40000  nil
--> 40000  nil
