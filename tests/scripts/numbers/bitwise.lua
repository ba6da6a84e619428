local one, minus = 1, -1
print(12 & 10, 12 | 10, 12 ~ 10, ~12, 1 | 2 ~ 3 & 4 << 1) --> 8  14  6  -13  3
print(one << 62, one << 63, one << 64, one << -1, minus >> 1, minus >> 63, minus >> 64, one >> -3)
--> 4611686018427387904  -9223372036854775808  0  0  9223372036854775807  1  0  8
print(minus << math.mininteger, minus >> math.mininteger, 3 << one, 3 >> minus) --> 0  0  6  6
print(3.0 | 0, -2.0 ^ 63 | 0) --> 3  -9223372036854775808
local half, big, word = 0.5, 2.0 ^ 63, "x"
print(pcall(function() return half | 1 end))
--> false  bitwise.lua:8: number (upvalue 'half') has no integer representation
print(pcall(function() return 1 & big end))
--> false  bitwise.lua:10: number (upvalue 'big') has no integer representation
print(pcall(function() return ~half end))
--> false  bitwise.lua:12: number (upvalue 'half') has no integer representation
print(pcall(function() return word | 1 end))
--> false  bitwise.lua:14: attempt to perform bitwise operation on a string value (upvalue 'word')
print(pcall(function() return "1" | 1 end))
--> false  bitwise.lua:16: attempt to perform bitwise operation on a string value (constant '1')
