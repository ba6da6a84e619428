-- Comparing an integer with a float rounds neither.
local max, min, edge = math.maxinteger, math.mininteger, 1 << 53
print(edge == 2.0 ^ 53, edge + 1 == 2.0 ^ 53, edge + 1 > 2.0 ^ 53, 2.0 ^ 53 < edge + 1, edge + 1 <= 2.0 ^ 53)
--> true  false  true  true  false
print(max < 2.0 ^ 63, max == 2.0 ^ 63, max + 0.0 == 2.0 ^ 63, min == -2.0 ^ 63, min < -2.0 ^ 63, min <= -2.0 ^ 63)
--> true  false  true  true  false  true
print(max < math.huge, min > -math.huge, 1 < 1.5, 2 <= 1.5, -1 > -1.5, -2 >= -1.5)
--> true  true  true  false  true  false
local nan = 0 / 0
print(1 < nan, 1 <= nan, nan < 1, nan <= 1, 1 == nan, min > nan) --> false  false  false  false  false  false
print(1 == 1.0, "1" == 1, rawequal(1, 1.0), 0 == -0.0) --> true  false  true  true
