local max, min = math.maxinteger, math.mininteger
print(7 + 2, 7 - 2, 7 * 2, 7 / 2, 7 // 2, 7 % 2, 7 ^ 2, -7) --> 9  5  14  3.5  3  1  49.0  -7
print(max + 1 == min, min - 1 == max, max * 2, -min, min // -1, min % -1)
--> true  true  -2  -9223372036854775808  -9223372036854775808  0
for _, pair in ipairs { { 7, 2 }, { -7, 2 }, { 7, -2 }, { -7, -2 }, { 6, -2 }, { min, max }, { max, min } } do
  print(pair[1] // pair[2], pair[1] % pair[2])
  --> 3  1
  --> -4  1
  --> -4  -1
  --> 3  -1
  --> -3  0
  --> -2  9223372036854775806
  --> -1  -1
end
local zero = 0
print(pcall(function() return 1 // zero end)) --> false  integer_arithmetic.lua:16: attempt to divide by zero
print(pcall(function() return 1 % zero end)) --> false  integer_arithmetic.lua:17: attempt to perform 'n%0'
print(pcall(function() return zero % 0 end)) --> false  integer_arithmetic.lua:18: attempt to perform 'n%0'
print(1 / zero, -1 / zero, 1.0 // zero, 2 ^ -1, 0 ^ 0) --> inf  -inf  inf  0.5  1.0
