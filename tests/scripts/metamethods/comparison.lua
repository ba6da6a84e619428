local log
local events = {}
for _, name in ipairs { "eq", "lt", "le" } do
  events["__" .. name] = function(a, b) log = name .. " " .. type(a) .. " " .. type(b) return 0 end
end
local a, b = setmetatable({}, events), setmetatable({}, events)
print(a == b, a ~= b, {} == a, log) --> true  false  true  eq table table
log = nil
print(a == a, a == 1, rawequal(a, b), a == io.stdout, log) --> true  false  false  false  nil
print(a < 1, log) --> true  lt table number
print(a > 1, log) --> true  lt number table
print(2.5 >= a, log) --> true  le table number
print("s" <= a, log) --> true  le string table
local only_less = setmetatable({}, { __lt = function() return false end })
print(pcall(function() return only_less <= only_less end))
--5.5> false  comparison.lua:15: attempt to compare two table values
--5.4> true  true
