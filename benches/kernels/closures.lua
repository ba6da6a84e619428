-- Iterator pipelines and combinators: closures made, called and dropped.

local function range(first, last)
  local current = first - 1
  return function()
    current = current + 1
    if current <= last then return current end
  end
end

local function map(source, transform)
  return function()
    local value = source()
    if value ~= nil then return transform(value) end
  end
end

local function filter(source, keep)
  return function()
    for value in source do
      if keep(value) then return value end
    end
  end
end

local function reduce(source, total, combine)
  for value in source do total = combine(total, value) end
  return total
end

local function compose(outer, inner)
  return function(value) return outer(inner(value)) end
end

local result = 0
for round = 1, 50000 do
  local scale = compose(function(x) return x + round end, function(x) return x * 3 end)
  local odd = filter(map(range(1, 25), scale), function(x) return x % 2 == 1 end)
  result = reduce(odd, result, function(total, x) return (total + x) % 1000003 end)
end
assert(result == 653053, result)
