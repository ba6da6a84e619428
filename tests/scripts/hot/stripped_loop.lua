-- Without names, nothing but the interpreter's own need keeps a loop's step stored.
local function count(stop)
  local passes = 0
  do local a, b, c, d = 0.5, 0.5, 0.5, 0.5 end
  for index = 1, 10, 2 do
    passes = passes + 1
    if index == stop then passes = passes + "0" end
  end
  return passes
end
local stripped, total = load(string.dump(count, true)), 0
for round = 1, 2000 do
  total = total + stripped(round > 1990 and 3 or 0)
  math.max(0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5)
end
print(total) --> 10000
