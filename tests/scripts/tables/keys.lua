local t = { [1.0] = "one", [2 ^ 53] = "large", [0.5] = "half", [true] = "yes", [print] = "function", [-0.0] = "zero" }
print(t[1], t[1 << 53], t[0.5], t[true], t[false], t[print], t[0], t["1"], t[nil], t[0 / 0])
--> one  large  half  yes  nil  function  zero  nil  nil  nil
print(math.type(next { [3.0] = 1 }), math.type(next { [2 ^ 63] = 1 })) --> integer  float
t[("long"):rep(20)] = "by contents"
print(t[("longlong"):rep(10)]) --> by contents
t[math.mininteger], t[math.maxinteger] = "min", "max"
print(t[-2 ^ 63], t[math.maxinteger], t[2 ^ 63]) --> min  max  nil
print(pcall(function() t[nil] = 1 end)) --> false  keys.lua:9: table index is nil
print(pcall(function() t[0 / 0] = 1 end)) --> false  keys.lua:10: table index is NaN
print(pcall(function() t[nil] = nil end)) --> false  keys.lua:11: table index is nil
print(pcall(function() return { [nil] = 1 } end)) --> false  keys.lua:12: table index is nil
print(pcall(rawset, t, nil, 1)) --> false  table index is nil
