local step = 1
local function advance(value) return value + step end
local other = 100
local total = 0
for i = 1, 800 do
  total = advance(total)
  if i == 300 then step = 2 end
  if i == 500 then debug.setupvalue(advance, 1, 0.25) end
  if i == 700 then debug.upvaluejoin(advance, 1, function() return other end, 1) end
end
print(total) --> 10750.0
local function fixed() local constant = 3 return function() return constant end end
local get = fixed()
total = 0
for i = 1, 600 do
  total = total + get()
  if i == 500 then debug.setupvalue(get, 1, 1000) end
end
print(total) --> 101500
