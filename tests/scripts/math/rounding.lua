print(math.floor(-2.5), math.ceil(-2.5), math.floor(3), math.ceil(-0.5), math.floor(1e100), math.floor "2.5")
--> -3  -2  3  0  1e+100  2
print(math.abs(-3), math.abs(-0.0), math.abs(math.mininteger), math.fmod(-7, 2), math.fmod(7, -2.0), math.fmod(math.mininteger, -1))
--> 3  0.0  -9223372036854775808  -1  1.0  0
print(math.modf(-2.5)) --> -2  -0.5
print(math.modf(5)) --> 5  0.0
print(math.modf(math.huge)) --> inf  0.0
print(math.tointeger(3.0), math.tointeger(3.5), math.tointeger "8", math.tointeger(2 ^ 63), math.tointeger {})
--> 3  nil  8  nil  nil
print(math.type(1), math.type(1.0), math.type "1", math.ult(1, -1), math.ult(-1, 1))
--> integer  float  nil  true  false
print(math.max(1, 2.5, 2), math.max(1, 1.0), math.min(1.0, 1), math.min(3), math.max(math.maxinteger, 2 ^ 63) == 2 ^ 63)
--> 2.5  1  1.0  3  true
print(pcall(math.fmod, 1, 0)) --> false  bad argument #2 to 'math.fmod' (zero)
print(pcall(math.max)) --> false  bad argument #1 to 'math.max' (value expected)
