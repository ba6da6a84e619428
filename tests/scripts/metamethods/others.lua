local sized = setmetatable({ 1 }, { __len = function() return "any value", 2 end })
print(#sized, rawlen(sized), pcall(table.unpack, sized)) --> any value  1  false  object length is not an integer
print(tostring(setmetatable({}, { __tostring = function() return "custom" end }))) --> custom
print(pcall(tostring, setmetatable({}, { __tostring = function() return {} end })))
--> false  '__tostring' must return a string
local named = setmetatable({}, { __name = "Widget" })
print(tostring(named):match("^Widget: 0x%x+$") ~= nil, pcall(function() return named + 1 end))
--> true  false  others.lua:7: attempt to perform arithmetic on a Widget value (upvalue 'named')
print(pcall(string.rep, named)) --> false  bad argument #1 to 'string.rep' (string expected, got Widget)
local locked = setmetatable({}, { __metatable = "private" })
print(getmetatable(locked), pcall(setmetatable, locked, nil)) --> private  false  cannot change a protected metatable
