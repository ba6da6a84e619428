print("10" + 1, "10" + 1.0, "1e1" + 1, "0x10" * "2", -"2", "7" // "2", "7" % "4", "2" ^ "2", " 3 " / 2)
--> 11  11.0  11.0  32  -2  3  3  4.0  1.5
print(pcall(function() return "ten" + 1 end))
--> false  string_coercion.lua:3: attempt to add a 'string' with a 'number'
print(pcall(function() return {} + "1" end)) --> false  string_coercion.lua:5: attempt to add a 'table' with a 'string'
print(pcall(function() return "1" < 2 end)) --> false  string_coercion.lua:6: attempt to compare string with number
print("1" + setmetatable({}, { __add = function() return "the table's" end })) --> the table's
print(math.abs("-3"), string.rep(12, "2"), #tostring(10 .. 20)) --> 3.0  1212  4
getmetatable("").__add = nil
print(pcall(function() return "10" + 1 end))
--> false  string_coercion.lua:10: attempt to perform arithmetic on a string value (constant '10')
