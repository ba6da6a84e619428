local total, list = 0, { 1, 2 }
for i = 1, 600 do
  total = total + math.floor(i / 2) + ("abc"):len() + select("#", i)
  for _, value in ipairs(list) do total = total + value end
  if i == 300 then math.floor = function() return 0 end end
  if i == 400 then string.len = string.byte end
  if i == 450 then select = function() return -1 end end
  if i == 500 then ipairs = function() return next, { 1000 } end end
end
print(total) --> 144900
