local huge = math.huge
print(7.5 // 2, -7.5 // 2, 7.5 % 2, -7.5 % 2, 7.5 % -2, 6.0 % -2) --> 3.0  -4.0  1.5  0.5  -0.5  0.0
print(5 % huge, -5 % huge, 5 % -huge, -5 % -huge) --> 5.0  inf  -inf  -5.0
local nan = huge % 2
print(nan ~= nan, nan < nan, nan >= nan, not (nan < 1), not (nan >= 1)) --> true  false  false  true  true
local zero = 0.0
print(-zero, 1 / -zero, zero == -zero, -zero + 0, -zero - 0, zero * -1, -zero // 1)
--> -0.0  -inf  true  0.0  0.0  -0.0  -0.0
print(1 + 1.0, 2 * 1.5, 3 - 3.0, 2 ^ 53 + 1, 2 ^ 0.5, (-8) ^ 2, 1e308 * 10)
--5.5> 2.0  3.0  0.0  9007199254740992.0  1.4142135623730951  64.0  inf
--5.4> 2.0  3.0  0.0  9.007199254741e+15  1.4142135623731  64.0  inf
print(2 ^ 3 ^ 2, -2 ^ 2, 2 ^ -2, 1 - 2 - 3, 8 / 4 / 2, not 1 == 2) --> 512.0  -4.0  0.25  -4  1.0  false
