-- dialect: mixed
-- heavy
-- So many compiled functions die that all code is dropped, while some still await the sweep.
local SOURCE = [[
  local total = 0
  for i = 1, 1500 do total = total + tonumber((enum low, high end).high) end
  return total]]
collectgarbage "stop"
local total = 0
for _ = 1, 1500 do total = total + load(SOURCE)() end
if _VERSION == "Lua 5.4" then collectgarbage("incremental", 0, 4, 1) else collectgarbage("param", "stepsize", 100) end
for _ = 1, 2000 do
  if collectgarbage "step" then break end
  load(SOURCE)()
end
print(total) --> 4500000
