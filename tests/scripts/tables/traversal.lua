local t = { "a", "b", "c", x = 1 }
t[4] = "d"
local keys = {}
for key in pairs(t) do keys[#keys + 1] = key end
print(table.concat(keys, " ")) --> 1 2 3 4 x
local mixed, visits = {}, 0
for i = 1, 50 do mixed[i], mixed["k" .. i], mixed[i + 0.5] = i, i, i end
for key, value in pairs(mixed) do mixed[key] = value + 1 end
for key in pairs(mixed) do mixed[key] = nil; visits = visits + 1; collectgarbage("step") end
print(visits, next(mixed)) --> 150  nil
print(next({}), next({ 5 }, nil), next({ 5 }, 1)) --> nil  1  nil
print(pcall(next, {}, 1)) --> false  invalid key to 'next'
