-- Dense matrix multiplication and Gaussian elimination on tables of rows.

local function new_matrix(size, cell)
  local matrix = {}
  for i = 1, size do
    local row = {}
    for j = 1, size do row[j] = cell(i, j) end
    matrix[i] = row
  end
  return matrix
end

local function multiply(a, b)
  local product = {}
  for i = 1, #a do
    local row, out = a[i], {}
    for j = 1, #b[1] do
      local sum = 0
      for k = 1, #b do sum = sum + row[k] * b[k][j] end
      out[j] = sum
    end
    product[i] = out
  end
  return product
end

local function log_determinant(m)
  local size, total = #m, 0
  for pivot = 1, size do
    for i = pivot + 1, size do
      local factor = m[i][pivot] / m[pivot][pivot]
      for j = pivot, size do m[i][j] = m[i][j] - factor * m[pivot][j] end
    end
    total = total + math.log(math.abs(m[pivot][pivot]))
  end
  return total
end

local a = new_matrix(220, function(i, j) return i == j and 9.0 or 1 / (i + j) end)
local b = new_matrix(220, function(i, j) return i == j and 5.0 or (i - j) / 90000 end)
local result = math.floor(log_determinant(multiply(a, b)) * 1000)
assert(result == 837443, result)
