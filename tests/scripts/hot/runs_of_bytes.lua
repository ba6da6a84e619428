local function run(text, first, last) return table.concat({ text:byte(first, last) }, " ") end
local function three(text, first)
  local a, b, c, d = text:byte(first, first + 2)
  return a, b, c, d
end
local long = ("abcdefghij"):rep(5)
for i = 1, 300 do
  assert(run(long, i % 4 * 10 + 1, i % 4 * 10 + 8) == "97 98 99 100 101 102 103 104")
  assert(select(3, three("abcde", 2)) == 100)
end
print(run(long, 43, 50)) --> 99 100 101 102 103 104 105 106
print(run(long, 44, 51)) --> 100 101 102 103 104 105 106
print(run(long, 0, 7)) --> 97 98 99 100 101 102 103
print(run(long, -8, -1)) --> 99 100 101 102 103 104 105 106
print(run(long, 1, 2)) --> 97 98
print(#run(long, math.maxinteger, math.mininteger + 6)) --> 0
print(three("abcde", 3)) --> 99  100  101  nil
print(three("abcde", 4)) --> 100  101  nil  nil
print(three("abcde", 0)) --> 97  98  nil  nil
print(three(long, 48)) --> 104  105  106  nil
