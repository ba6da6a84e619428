local function run(first, last, step)
  local seen = {}
  for i = first, last, step or 1 do seen[#seen + 1] = i; if #seen == 4 then break end end
  return "[" .. table.concat(seen, " ") .. "]"
end
local max, min = math.maxinteger, math.mininteger
print(run(1, 3), run(3, 1), run(3, 1, -1), run(1, 6, 2), run(1, 1)) --> [1 2 3]  []  [3 2 1]  [1 3 5]  [1]
print(run(1, 2, 0.5), run(1.0, 2), run(1, 2.9), run(3, 1.1, -1), run(1, 0 / 0))
--> [1.0 1.5 2.0]  [1.0 2.0]  [1 2]  [3 2]  []
print(run(max - 1, max), run(min + 1, min, -1))
--> [9223372036854775806 9223372036854775807]  [-9223372036854775807 -9223372036854775808]
print(run(min, max, max), run(max, min, min))
--> [-9223372036854775808 -1 9223372036854775806]  [9223372036854775807 -1]
print(run(max - 1, math.huge), run(1, -math.huge), run(-1, -1e100, -1), run(max, 1e100, -1))
--> [9223372036854775806 9223372036854775807]  []  [-1 -2 -3 -4]  []
print(pcall(run, 1, 2, 0)) --> false  numeric_for.lua:3: 'for' step is zero
print(pcall(run, 1, 2, 0.0)) --> false  numeric_for.lua:3: 'for' step is zero
print(pcall(run, "a", 2)) --> false  numeric_for.lua:3: bad 'for' initial value (number expected, got string)
print(pcall(run, 1, {})) --> false  numeric_for.lua:3: bad 'for' limit (number expected, got table)
print(pcall(run, 1, 2, true)) --> false  numeric_for.lua:3: bad 'for' step (number expected, got boolean)
print(pcall(run, "1", "2")) --> true  [1.0 2.0]
local limit, rounds = 3, 0
for _ = 1, limit do limit, rounds = 10, rounds + 1 end
print(rounds) --> 3
