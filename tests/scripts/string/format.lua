print(("%d|%5d|%-5d|%05d|%+d|% d|%.3d|%i"):format(1, 2, 3, -4, 5, 6, 7, 8.0)) --> 1|    2|3    |-0004|+5| 6|007|8
print(("%x|%X|%#x|%o|%c|%%|%x"):format(255, 255, 255, 8, 65, -1)) --> ff|FF|0xff|10|A|%|ffffffffffffffff
print(("%f|%.2f|%8.3f|%e|%.1E|%g|%g|%#.0f|%a"):format(1, 2.675, -1 / 3, 12345.678, 0.00012, 1e20, 0.1, 3, 1))
--> 1.000000|2.67|  -0.333|1.234568e+04|1.2E-04|1e+20|0.1|3.|0x1p+0
print(("%s|%5s|%-5s|%.2s|%s|%s"):format("a", "b", "c", "long", nil, 1.5), #("%s"):format("a\0b"), #("%99.99f"):format(1e308))
--> a|    b|c    |lo|nil|1.5  3  409
print(("%q"):format('quote" slash\\ \r\0001\0x\200'):gsub("\200", "?")) --> "quote\" slash\\ \13\0001\0x?"  1
print(("%q %q %q %q %q %q"):format(1, 0.5, math.mininteger, 1 / 0, 0 / 0, false))
--> 1 0x1p-1 0x8000000000000000 1e9999 (0/0) false
print(("%p"):format(1), ("%p"):format(string) == tostring(string):match("0x%x+")) --> (null)  true
for _, case in ipairs { { "%d", 1.5 }, { "%d" }, { "%y", 1 }, { "%", 1 }, { "%100d", 1 }, { "%#d", 1 }, { "%5q", 1 }, { "%q", {} }, { "%5s", "a\0" } } do
  print(pcall(string.format, table.unpack(case)))
  --> false  bad argument #2 to 'string.format' (number has no integer representation)
  --> false  bad argument #2 to 'string.format' (no value)
  --> false  invalid conversion '%y' to 'format'
  --> false  invalid conversion '%' to 'format'
  --> false  invalid conversion specification: '%100d'
  --> false  invalid conversion specification: '%#d'
  --> false  specifier '%q' cannot have modifiers
  --> false  bad argument #2 to 'string.format' (value has no literal form)
  --> false  bad argument #2 to 'string.format' (string contains zeros)
end
