-- Backtracking over sets of booleans: counts the ways to complete a sparse sudoku.

local puzzle = "1....7.9..3..2...8..96..5....53..9...1..8...26....4...3......1..4................"
local cells, rows, columns, boxes = {}, {}, {}, {}
for index = 1, 9 do rows[index], columns[index], boxes[index] = {}, {}, {} end

local function mark(cell, digit, used)
  rows[cell.row][digit], columns[cell.column][digit], boxes[cell.box][digit] = used, used, used
end

for index = 0, 80 do
  local row, column = math.floor(index / 9), index % 9
  local box = math.floor(row / 3) * 3 + math.floor(column / 3)
  local cell = { row = row + 1, column = column + 1, box = box + 1 }
  local digit = tonumber(puzzle:sub(index + 1, index + 1))
  if digit then mark(cell, digit, true) else cells[#cells + 1] = cell end
end

local function solutions(position)
  local cell = cells[position]
  if not cell then return 1 end
  local count = 0
  for digit = 1, 9 do
    if not (rows[cell.row][digit] or columns[cell.column][digit] or boxes[cell.box][digit]) then
      mark(cell, digit, true)
      count = count + solutions(position + 1)
      mark(cell, digit, false)
    end
  end
  return count
end

local result = solutions(1)
assert(result == 8398, result)
