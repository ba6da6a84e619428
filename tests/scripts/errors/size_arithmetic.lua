local max, min = math.maxinteger, math.mininteger
print(pcall(string.rep, "ab", max)) --> false  resulting string too large
print(pcall(string.rep, "a", max // 2 + 2, "b")) --> false  resulting string too large
print(string.rep("", 1000), string.rep("x", min), ("abc"):sub(min, max), ("abc"):sub(max, min), ("abc"):byte(min, max))
-->     abc    97  98  99
print(("abc"):find("", max), ("abc"):find("b", min), ("abc"):gmatch(".", max)(), utf8.len("abc", 4)) --> nil  2  nil  0
print(pcall(table.unpack, {}, min, max)) --> false  too many results to unpack
print(pcall(table.unpack, {}, 0, max)) --> false  too many results to unpack
print(table.unpack({ [max] = "last" }, max - 1, max)) --> nil  last
print(table.concat({ [max - 1] = "y", [max] = "z" }, "", max - 1, max)) --> yz
print(pcall(table.move, {}, 0, max, 1)) --> false  bad argument #3 to 'table.move' (too many elements to move)
print(pcall(table.move, {}, 1, 2, max)) --> false  bad argument #4 to 'table.move' (destination wrap around)
print(pcall(table.sort, setmetatable({}, { __len = function() return max end })))
--> false  bad argument #1 to 'table.sort' (array too big)
print(pcall(string.unpack, "s8", ("\xff"):rep(8))) --> false  bad argument #2 to 'string.unpack' (data string too short)
print(pcall(string.unpack, "b", "a", max))
--> false  bad argument #3 to 'string.unpack' (initial position out of string)
print(pcall(utf8.offset, "abc", 1, min)) --> false  bad argument #3 to 'utf8.offset' (position out of bounds)
print(utf8.offset("abc", max), utf8.offset("abc", min), select(max, 1)) --> nil  nil
print(pcall(select, min, 1)) --> false  bad argument #1 to 'select' (index out of range)
print(pcall(string.format, "%99999999999d", 1)) --> false  invalid conversion specification: '%99999999999d'
