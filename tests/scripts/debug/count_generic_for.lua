-- To a count hook, the step of a generic `for` is one instruction.
local function instructions(passes)
  local list, count = {}, 0
  for index = 1, passes do list[index] = index end
  debug.sethook(function() count = count + 1 end, "", 1)
  for _ in next, list do end
  debug.sethook()
  return count
end
print(instructions(200) - instructions(100)) --> 100
