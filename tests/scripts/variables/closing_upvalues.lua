-- Each way of leaving a block gives its closures a variable of their own.
local made = {}
local function keep(closure) made[#made + 1] = closure end
local function report()
  local values = {}
  for index, closure in ipairs(made) do values[index] = closure() end
  made = {}
  return table.concat(values, " ")
end
for i = 1, 3 do keep(function() return i end) end
for _, v in ipairs { "a", "b" } do keep(function() return v end) end
print(report()) --> 1 2 3 a b
local n = 0
while true do n = n + 1; local x = n; keep(function() return x end); if n == 2 then break end end
repeat n = n + 1; local x = n; keep(function() return x end) until x == 4
print(report()) --> 1 2 3 4
do ::again:: local x = n; keep(function() return x end); n = n + 1; if n < 7 then goto again end end
print(report()) --> 4 5 6
pcall(function() local x = "error"; keep(function() return x end); error() end)
local function tail() local x = "tail"; keep(function() return x end); return select(1, 1, 2, 3) end
tail()
print(report()) --> error tail
