-- Conway's Game of Life on a torus of nested tables.

local WIDTH, HEIGHT = 96, 64

local function new_grid(cell)
  local grid = {}
  for y = 1, HEIGHT do
    grid[y] = {}
    for x = 1, WIDTH do grid[y][x] = cell(x, y) end
  end
  return grid
end

local function neighbours(grid, x, y)
  local count = 0
  for dy = -1, 1 do
    local row = grid[(y + dy - 1) % HEIGHT + 1]
    for dx = -1, 1 do
      if (dx ~= 0 or dy ~= 0) and row[(x + dx - 1) % WIDTH + 1] then count = count + 1 end
    end
  end
  return count
end

local grid = new_grid(function(x, y) return (x * x * 31 + y * y * y * 17 + x * y) % 13 < 4 end)
local result = 0
for _ = 1, 150 do
  local previous = grid
  grid = new_grid(function(x, y)
    local count = neighbours(previous, x, y)
    local alive = count == 3 or (count == 2 and previous[y][x])
    if alive then result = result + 1 end
    return alive
  end)
end
assert(result == 100017, result)
