-- A ray tracer on a vector class with operator metamethods.

local Vector = {}
Vector.__index = Vector

local function vector(x, y, z) return setmetatable({ x = x, y = y, z = z }, Vector) end
function Vector.__add(a, b) return vector(a.x + b.x, a.y + b.y, a.z + b.z) end
function Vector.__sub(a, b) return vector(a.x - b.x, a.y - b.y, a.z - b.z) end
function Vector.__mul(a, scale) return vector(a.x * scale, a.y * scale, a.z * scale) end
function Vector:dot(other) return self.x * other.x + self.y * other.y + self.z * other.z end
function Vector:unit() return self * (1 / math.sqrt(self:dot(self))) end

local spheres = {
  { centre = vector(0.0, -100.5, 3.0), radius = 100.0, shine = 0.2 },
  { centre = vector(0.0, 0.0, 3.0), radius = 0.5, shine = 0.6 },
  { centre = vector(-1.1, 0.1, 3.2), radius = 0.6, shine = 0.3 },
  { centre = vector(1.0, -0.1, 2.6), radius = 0.4, shine = 0.8 },
}
local light = vector(1.0, 2.0, -1.0):unit()

local function nearest_hit(origin, direction)
  local nearest, distance = nil, math.huge
  for _, sphere in ipairs(spheres) do
    local offset = sphere.centre - origin
    local along = offset:dot(direction)
    local discriminant = along * along - offset:dot(offset) + sphere.radius * sphere.radius
    if discriminant > 0 then
      local t = along - math.sqrt(discriminant)
      if t > 1e-6 and t < distance then nearest, distance = sphere, t end
    end
  end
  return nearest, distance
end

local function trace(origin, direction, depth)
  local sphere, distance = nearest_hit(origin, direction)
  if not sphere then return 0.3 + 0.3 * direction.y end
  local point = origin + direction * distance
  local normal = (point - sphere.centre):unit()
  local shade = nearest_hit(point, light) and 0.0 or math.max(normal:dot(light), 0.0)
  if depth == 0 then return shade end
  local bounced = direction - normal * (2 * direction:dot(normal))
  return shade * (1 - sphere.shine) + trace(point, bounced, depth - 1) * sphere.shine
end

local size, eye, total = 190, vector(0.0, 0.0, 0.0), 0.0
for row = 1, size do
  for column = 1, size do
    total = total + trace(eye, vector(column / size - 0.5, 0.5 - row / size, 1.0):unit(), 3)
  end
end
local result = math.floor(total * 10)
assert(result == 184271, result)
