-- A table whose first item is missing has length 0 if the second was stored by assignment.
local total = 0
for round = 1, 1000 do
  local list = {}
  list[2] = round
  total = total + #list
end
print(total) --> 0
