-- Plain recursive calls: Fibonacci, Takeuchi and Ackermann.

local function fibonacci(n)
  if n < 2 then return n end
  return fibonacci(n - 1) + fibonacci(n - 2)
end

local function takeuchi(x, y, z)
  if y >= x then return z end
  return takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y))
end

function Ackermann(m, n)
  if m == 0 then return n + 1 end
  if n == 0 then return Ackermann(m - 1, 1) end
  return Ackermann(m - 1, Ackermann(m, n - 1))
end

local result = fibonacci(32) + takeuchi(24, 16, 8) + Ackermann(3, 8)
assert(result == 2180363, result)
