local up, object = nil, { inner = {} }
local function check(f) print(select(2, pcall(f))) end
check(function() return missing.x end) --> variable_names.lua:3: attempt to index a nil value (global 'missing')
check(function() local here; return here.x end) --> variable_names.lua:4: attempt to index a nil value (local 'here')
check(function() return up.x end) --> variable_names.lua:5: attempt to index a nil value (upvalue 'up')
check(function() up.x = 1 end) --> variable_names.lua:6: attempt to index a nil value (upvalue 'up')
check(function() return object.inner.absent.x end)
--> variable_names.lua:7: attempt to index a nil value (field 'absent')
check(function() return object[1].x end) --> variable_names.lua:9: attempt to index a nil value (field 'integer index')
check(function() local key = "k"; return object[key].x end)
--> variable_names.lua:10: attempt to index a nil value (field '?')
check(function() missing() end) --> variable_names.lua:12: attempt to call a nil value (global 'missing')
check(function() object.absent() end) --> variable_names.lua:13: attempt to call a nil value (field 'absent')
check(function() object:absent() end) --> variable_names.lua:14: attempt to call a nil value (method 'absent')
check(function() up:method() end) --> variable_names.lua:15: attempt to index a nil value (upvalue 'up')
check(function() ("text")() end) --> variable_names.lua:16: attempt to call a string value (constant 'text')
check(function() return (up or missing).x end) --> variable_names.lua:17: attempt to index a nil value
check(function() return object.inner + 1 end)
--> variable_names.lua:18: attempt to perform arithmetic on a table value (field 'inner')
check(function() return 1 - up end)
--> variable_names.lua:20: attempt to perform arithmetic on a nil value (upvalue 'up')
check(function() return -object end)
--> variable_names.lua:22: attempt to perform arithmetic on a table value (upvalue 'object')
check(function() return 1 & object end)
--> variable_names.lua:24: attempt to perform bitwise operation on a table value (upvalue 'object')
check(function() return #up end) --> variable_names.lua:26: attempt to get length of a nil value (upvalue 'up')
check(function() return "a" .. object .. "b" end)
--> variable_names.lua:27: attempt to concatenate a table value (upvalue 'object')
check(function() return up .. 1 end) --> variable_names.lua:29: attempt to concatenate a nil value (upvalue 'up')
check(function() return object < object end) --> variable_names.lua:30: attempt to compare two table values
check(function() return 1 <= up end) --> variable_names.lua:31: attempt to compare number with nil
check(function() return up > 1 end) --> variable_names.lua:32: attempt to compare number with nil
check(function() return io.stdout < object end) --> variable_names.lua:33: attempt to compare FILE* with table
