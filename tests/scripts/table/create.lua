-- only: 5.5
local t = table.create(100, 10)
print(#t, next(t), #table.create(0)) --> 0  nil  0
print(pcall(table.create, -1)) --> false  bad argument #1 to 'table.create' (out of range)
print(pcall(table.create, 1, 1 << 40)) --> false  bad argument #2 to 'table.create' (out of range)
