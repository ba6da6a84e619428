local function sorted(list, order) table.sort(list, order) return table.concat(list, " ") end
print(sorted { 3, 1.5, -2, 3, 10 }, sorted { "b", "", "ab", "B" }, sorted {}, sorted({ 1, 3, 2 }, function(a, b) return a > b end))
--> -2 1.5 3 3 10   B ab b    3 2 1
local long = {}
for i = 1, 200 do long[i] = i * 37 % 101 end
table.sort(long)
for i = 2, #long do assert(long[i - 1] <= long[i]) end
print((pcall(table.sort, { 1, "a", 2 }))) --> false
print(pcall(table.sort, { {}, {} })) --> false  attempt to compare two table values
print(pcall(table.sort, { 1, 2, 3, 4, 5 }, function() return true end)) --> false  invalid order function for sorting
print(pcall(table.sort, { 1, 2 }, 5)) --> false  bad argument #2 to 'table.sort' (function expected, got number)
pcall(table.sort, long, function(a, b) for i = 1, #long do long[i] = nil end long.x = 1; collectgarbage() return a < b end)
print(long.x) --> 1
