print(pcall(error))
--5.5> false  <no error object>
--5.4> false  nil
print(pcall(error, 42)) --> false  42
print(pcall(error, false)) --> false  false
local object = {}
print(select(2, pcall(error, object)) == object) --> true
local function raise(level) error("at level " .. level, level) end
local function caller(level) raise(level) end
for level = 0, 4 do print(pcall(caller, level)) end
--> false  at level 0
--> false  values.lua:8: at level 1
--> false  values.lua:9: at level 2
--> false  at level 3
--> false  values.lua:10: at level 4
print(pcall(assert, false)) --> false  assertion failed!
print(pcall(assert, nil, "as given")) --> false  as given
print(pcall(function() assert(false) end)) --> false  values.lua:18: assertion failed!
print(pcall(assert)) --> false  bad argument #1 to 'assert' (value expected)
print(assert(1, 2, 3)) --> 1  2  3
print(pcall(pcall)) --> false  bad argument #1 to 'pcall' (value expected)
print(pcall(pcall, error, "inner")) --> true  false  inner
print(pcall(nil)) --> false  attempt to call a nil value
