print(tonumber("10"), tonumber(" 0x1F "), tonumber("1e1"), tonumber("\t-.5\n"), tonumber("+7"), tonumber("0x1p-1"))
--> 10  31  10.0  -0.5  7  0.5
print(tonumber(""), tonumber(" "), tonumber("1 2"), tonumber("1\0"), tonumber("inf"), tonumber("nan"), tonumber("- 1"))
--> nil  nil  nil  nil  nil  nil  nil
print(tonumber("9223372036854775807"), tonumber("-9223372036854775808"), math.type(tonumber("9223372036854775808")))
--> 9223372036854775807  -9223372036854775808  float
print(tonumber("ff", 16), tonumber("Zz", 36), tonumber(" -101 ", 2), tonumber("8", 8), tonumber("1.0", 10), tonumber("", 10))
--> 255  1295  -5  nil  nil  nil
print(tonumber(nil), tonumber({}), tonumber(true), tonumber(5), tonumber(5.5)) --> nil  nil  nil  5  5.5
print(pcall(tonumber)) --> false  bad argument #1 to 'tonumber' (value expected)
print(pcall(tonumber, 10, 10)) --> false  bad argument #1 to 'tonumber' (string expected, got number)
print(pcall(tonumber, "1", 37)) --> false  bad argument #2 to 'tonumber' (base out of range)
