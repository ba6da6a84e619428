local step = coroutine.wrap(function()
  print(pcall(function() return coroutine.yield(1) end)) --> true  sent
  print(pcall(function() pcall(coroutine.yield, 2); error(coroutine.yield(3), 0) end)) --> false  sent
  print(xpcall(function() error(coroutine.yield(4), 0) end, string.upper)) --> false  SENT
  print(pcall(pcall, pcall, coroutine.yield, 5)) --> true  true  true  sent
  error("uncaught", 0)
end)
local total = 0
for _ = 1, 5 do total = total + step "sent" end
print(total, pcall(step, "sent")) --> 15  false  uncaught
