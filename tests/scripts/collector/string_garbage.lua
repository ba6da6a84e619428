-- heavy
-- Dead short strings do not earn room for more of them: the heap stays in proportion to what lives.
collectgarbage("incremental")
local most, live = 0, 0
for round = 1, 150 do
  local words = {}
  for index = 1, 8000 do words[index] = round .. ":" .. index end
  most = math.max(most, collectgarbage("count"))
  if round == 1 then
    collectgarbage()
    live = collectgarbage("count")
  end
end
print(most < 4 * live) --> true
