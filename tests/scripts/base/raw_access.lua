local t = setmetatable({}, { __index = error, __newindex = error, __len = error, __eq = error })
print(rawset(t, 1, "one") == t, rawget(t, 1), rawget(t, 2), rawlen(t), rawlen "abc", rawequal(t, {}))
--> true  one  nil  1  3  false
print(pcall(rawlen, 5)) --> false  bad argument #1 to 'rawlen' (table or string expected, got number)
print(pcall(rawget, "s", 1)) --> false  bad argument #1 to 'rawget' (table expected, got string)
print(pcall(rawset, t, 1)) --> false  bad argument #3 to 'rawset' (value expected)
print(pcall(setmetatable, {}, 5)) --> false  bad argument #2 to 'setmetatable' (nil or table expected, got number)
print(pcall(type)) --> false  bad argument #1 to 'type' (value expected)
print(type(nil), type(true), type(1), type "", type {}, type(print), type(io.stdin), type(coroutine.running()))
--> nil  boolean  number  string  table  function  userdata  thread
print(_VERSION, _G._G == _G, getmetatable(1), getmetatable "".__index == string, pcall(warn, "@off"), pcall(warn, {}))
--5.5> Lua 5.5  true  nil  true  true  false  bad argument #1 to 'warn' (string expected, got table)
--5.4> Lua 5.4  true  nil  true  true  false  bad argument #1 to 'warn' (string expected, got table)
