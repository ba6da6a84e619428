local t = {}
for i = 1, 100 do t[#t + 1] = i end
for _ = 1, 40 do t[#t] = nil end
print(#t, #{}, #{ n = 1 }, #{ nil }, #{ 1, 2, nil }) --> 60  0  0  0  2
local backwards = {}
for i = 50, 1, -1 do backwards[i] = i end
print(#backwards, #{ [1] = 1, [2] = 2, [3] = 3 }) --> 50  3
local sparse = {}
for shift = 0, 62 do sparse[1 << shift] = true end
sparse[math.maxinteger] = true
print(sparse[#sparse], sparse[#sparse + 1]) --> true  nil
