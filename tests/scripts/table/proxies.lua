local store, log = { 3, 1, 2 }, {}
local proxy = setmetatable({}, {
  __len = function() return #store end,
  __index = function(_, i) log[#log + 1] = "r" .. i return store[i] end,
  __newindex = function(_, i, value) log[#log + 1] = "w" .. i; store[i] = value end,
})
local function accesses() local text = table.concat(log, " "); log = {} return text end
table.insert(proxy, 2, 9)
print(accesses()) --> r3 w4 r2 w3 w2
print(table.remove(proxy, 1), accesses()) --> 3  r1 r2 w1 r3 w2 r4 w3 w4
table.move(proxy, 1, 2, 2)
print(accesses()) --> r2 w3 r1 w2
table.sort(proxy)
print(table.concat(proxy, " "), table.unpack(proxy)) --> 1 9 9  1  9  9
