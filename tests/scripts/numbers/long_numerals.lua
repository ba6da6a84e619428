-- Numerals of any length are read exactly, by `tonumber` and in source.
local zeros, ones = ("0"):rep(100000), ("1"):rep(100000)
local function read(text)
  local chunk = load("return " .. text)
  local number = tonumber(text)
  assert(number == (chunk and chunk()))
  return number and ("%q"):format(number)
end

print(read(ones), read(zeros .. "7"), read("0x" .. ones))  --> 1e9999  7  1229782938247303441
print(read("." .. ones), read("0x." .. ones))  --> 0x1.c71c71c71c71cp-4  0x1.1111111111111p-4
print(read("1" .. zeros .. "e-100000"), read("1e" .. zeros .. "1"))  --> 0x1p+0  0x1.4p+3
print(read("9007199254740993." .. zeros))  --> 0x1p+53
print(read("9007199254740993." .. zeros .. "1"))  --> 0x1.0000000000001p+53
print(read(ones .. "f"), read("1e" .. ones .. "f"))  --> nil  nil
print(read("4.9406564584124654e-324"), read("1e-400"))  --> 0x0.0000000000001p-1022  0x0p+0
