-- Allocation: many short-lived trees beside one that lives on.

local function build(depth)
  if depth == 0 then return {} end
  return { left = build(depth - 1), right = build(depth - 1) }
end

local function size(tree)
  if not tree.left then return 1 end
  return 1 + size(tree.left) + size(tree.right)
end

local lasting, result = build(15), 0
for depth = 4, 12, 4 do
  for _ = 1, 2 ^ (18 - depth) do result = result + size(build(depth)) end
end
result = result + size(lasting)
assert(result == 1620927, result)
