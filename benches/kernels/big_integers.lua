-- Arbitrary precision on arrays of digits: a factorial and a Fibonacci number.
-- runs on: 5.4 5.5

local BASE <const> = 1000000000

local function scale(number, factor)
  local carry = 0
  for index = 1, #number do
    local product = number[index] * factor + carry
    number[index], carry = product % BASE, product // BASE
  end
  if carry > 0 then number[#number + 1] = carry end
end

local function add(a, b)
  local sum, carry = {}, 0
  for index = 1, math.max(#a, #b) do
    local digit = (a[index] or 0) + (b[index] or 0) + carry
    carry = digit >= BASE and 1 or 0
    sum[index] = digit - carry * BASE
  end
  if carry > 0 then sum[#sum + 1] = carry end
  return sum
end

local factorial = { 1 }
for factor = 2, 7000 do scale(factorial, factor) end
local previous, current = { 0 }, { 1 }
for _ = 2, 20000 do previous, current = current, add(previous, current) end

local result = 0
for _, digit in ipairs(add(factorial, current)) do result = (result * 31 + digit) % BASE end
assert(result == 742757693, result)
