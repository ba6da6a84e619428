local function hex(text) return (text:gsub(".", function(c) return ("%02x"):format(c:byte()) end)) end
print(hex(("<i2>i2=bB"):pack(1, 1, -1, 255)), hex(("<i3I16"):pack(-2, 1)), hex((">fd"):pack(1, -2)))
--> 01000001ffff  feffff01000000000000000000000000000000  3f800000c000000000000000
print(hex(("zs1c3x"):pack("a", "bc", "d")), hex(("<!4bi4bXi2"):pack(1, 2, 3)))
--> 610002626364000000  01000000020000000300
print(string.packsize("!bd"), string.packsize("i3 l j T n"), string.unpack("<i2zs1", "\xfe\xffhi\0\1x"))
--> 16  35  -2  hi  x  8
print(string.unpack("<i16", ("\xff"):rep(16)), string.unpack("B", "abc", -1)) --> -1  99  4
for _, case in ipairs { { "b", 128 }, { "I1", -1 }, { "i17", 1 }, { "y" }, { "c", "" }, { "c1", "ab" }, { "z", "\0" }, { "s1", ("x"):rep(256) }, { "!4i3", 1 }, { "X" } } do
  print(pcall(string.pack, table.unpack(case)))
  --> false  bad argument #2 to 'string.pack' (integer overflow)
  --> false  bad argument #2 to 'string.pack' (unsigned overflow)
  --> false  integral size (17) out of limits [1,16]
  --> false  invalid format option 'y'
  --> false  missing size for format option 'c'
  --> false  bad argument #2 to 'string.pack' (string longer than given size)
  --> false  bad argument #2 to 'string.pack' (string contains zeros)
  --> false  bad argument #2 to 'string.pack' (string length does not fit in given size)
  --> false  bad argument #1 to 'string.pack' (format asks for alignment not power of 2)
  --> false  bad argument #1 to 'string.pack' (invalid next option for option 'X')
end
print(pcall(string.unpack, "i4", "abc")) --> false  bad argument #2 to 'string.unpack' (data string too short)
print(pcall(string.unpack, "z", "abc")) --> false  bad argument #2 to 'string.unpack' (unfinished string for format 'z')
print(pcall(string.unpack, "<i9", "\0\0\0\0\0\0\0\0\1")) --> false  9-byte integer does not fit into Lua Integer
print(pcall(string.packsize, "s")) --> false  bad argument #1 to 'string.packsize' (variable-length format)
