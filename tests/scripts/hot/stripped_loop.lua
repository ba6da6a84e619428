-- Without names, nothing but the interpreter's own need keeps a loop's step stored.
local function count(last)
  local passes = 0
  for index = 1, 9, 2 do
    passes = passes + 1
    if index == last then break end
  end
  return passes
end
local stripped, total = load(string.dump(count, true)), 0
for round = 1, 2000 do
  table.pack(0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5)
  total = total + stripped(round > 1990 and 7 or 1)
end
print(total) --> 2030
