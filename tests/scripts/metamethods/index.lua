local base = { inherited = "base" }
local middle = setmetatable({}, { __index = base })
local object = setmetatable({ own = false }, { __index = middle })
print(object.inherited, object.own, object.missing, rawget(object, "inherited")) --> base  false  nil  nil
setmetatable(base, { __index = function(t, key) return t == base and key, "dropped" end })
print(object.missing, object[1], object[2.5], object[nil]) --> missing  1  2.5  nil
print(setmetatable({}, { __index = "a string" }).len == string.len) --> true
print(pcall(function() return setmetatable({}, { __index = 5 }).x end))
--> false  index.lua:8: attempt to index a number value
local loop = {}
setmetatable(loop, { __index = loop, __newindex = loop })
print(pcall(function() return loop.x end)) --> false  index.lua:12: '__index' chain too long; possible loop
print(pcall(function() loop.x = 1 end)) --> false  index.lua:13: '__newindex' chain too long; possible loop
