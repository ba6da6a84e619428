-- heavy
-- Lists with one kind of item are sorted by their payloads, the long ones in parts.
local function check(make)
  for _, length in ipairs { 2, 3, 50, 40000 } do
    local list, counts = {}, {}
    for i = 1, length do
      local item = make(i * 7919 % 10007 - 8000)
      list[i], counts[item] = item, (counts[item] or 0) + 1
    end
    table.sort(list)
    for i, item in ipairs(list) do
      counts[item] = counts[item] - 1
      assert(counts[item] >= 0 and (i == 1 or list[i - 1] <= item))
    end
  end
end
check(function(n) return n << 48 end)
check(function(n) return n / 8 end)
check(function(n) return -1 / (n * n + 1) end)
check(function(n) return n % 5 == 0 and "" or string.char(n % 256) .. n end)
check(function(n) return ("x"):rep(50) .. n end)
local list = { 0.5, -math.huge, 0.0, -5e-324, math.huge, -2.0, -0.5 }
table.sort(list)
print(list[1], list[2], list[3], list[4] < 0, list[5], list[6], list[7]) --> -inf  -2.0  -0.5  true  0.0  0.5  inf
