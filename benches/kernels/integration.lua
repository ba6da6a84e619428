-- Scalar floating point: the Lorenz system by Runge-Kutta, and Simpson's rule.

local function lorenz(x, y, z)
  return 10 * (y - x), x * (14 - z) - y, x * y - 8 / 3 * z
end

local x, y, z, h = 1.0, 1.0, 1.0, 0.001
for _ = 1, 800000 do
  local ax, ay, az = lorenz(x, y, z)
  local bx, by, bz = lorenz(x + ax * h / 2, y + ay * h / 2, z + az * h / 2)
  local cx, cy, cz = lorenz(x + bx * h / 2, y + by * h / 2, z + bz * h / 2)
  local dx, dy, dz = lorenz(x + cx * h, y + cy * h, z + cz * h)
  x = x + (ax + 2 * bx + 2 * cx + dx) * h / 6
  y = y + (ay + 2 * by + 2 * cy + dy) * h / 6
  z = z + (az + 2 * bz + 2 * cz + dz) * h / 6
end
assert(math.abs(z - 13) < 1e-6, z)

local function simpson(f, from, to, steps)
  local width, sum = (to - from) / steps, f(from) + f(to)
  for step = 1, steps - 1 do
    sum = sum + f(from + step * width) * (step % 2 == 1 and 4 or 2)
  end
  return sum * width / 3
end

local pi = simpson(function(t) return 4 * math.sqrt(math.abs(1 - t * t)) end, 0, 1, 2000000)
assert(math.abs(pi - math.pi) < 1e-6, pi)
