local function show(...) return (("%.6f "):rep(select("#", ...)):format(...):sub(1, -2)) end
print(show(math.sin(1), math.cos(1), math.tan(1), math.asin(1), math.acos(0.5), math.atan(1), math.atan(1, -1)))
--> 0.841471 0.540302 1.557408 1.570796 1.047198 0.785398 2.356194
print(show(math.exp(1), math.log(10), math.log(81, 3), math.deg(1), math.rad(90)))
--> 2.718282 2.302585 4.000000 57.295780 1.570796
print(math.sqrt(16), math.log(8, 2), math.log(1000, 10), math.log(0), math.ldexp(3, 2), math.frexp(12))
--> 4.0  3.0  3.0  -inf  12.0  0.75  4
print(math.pow and math.pow(2, 3), math.log10 and math.log10(100), math.cosh and math.cosh(0))
--5.5> nil  nil  nil
--5.4> 8.0  2.0  1.0
