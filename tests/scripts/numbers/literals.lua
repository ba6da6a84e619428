print(0xff, 0XA, 0x7fffffffffffffff, 0xffffffffffffffff, 0x10000000000000001) --> 255  10  9223372036854775807  -1  1
print(9223372036854775807, 9223372036854775808, -9223372036854775808)
--5.5> 9223372036854775807  9.2233720368547758e+18  -9.2233720368547758e+18
--5.4> 9223372036854775807  9.2233720368548e+18  -9.2233720368548e+18
print(1e2, 1E+2, 1e-2, .5, 5., 0x.8, 0x1p4, 0xA.8p-1, 1e400) --> 100.0  100.0  0.01  0.5  5.0  0.5  16.0  5.25  inf
for _, text in ipairs { "1e", "0x", "1..2", "12ab", "0x1p", "1e+" } do print(load("return " .. text, "=s")) end
--> nil  s:1: malformed number near '1e'
--> nil  s:1: malformed number near '0x'
--> nil  s:1: malformed number near '1..2'
--> nil  s:1: malformed number near '12ab'
--> nil  s:1: malformed number near '0x1p'
--> nil  s:1: malformed number near '1e+'
