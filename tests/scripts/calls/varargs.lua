local function shapes(first, ...)
  local a, b = ...
  return first, a, b, (...), ({ ..., "end" })[2], select("#", ...), ...
end
print(shapes()) --> nil  nil  nil  nil  end  0
print(shapes(1, 2, nil, nil)) --> 1  2  nil  2  end  3  2  nil  nil
print(select(2, "a", "b", "c"), select(-1, "a", "b"), select("#"), select(5, 1)) --> b  b  0
print(pcall(select, 0)) --> false  bad argument #1 to 'select' (index out of range)
print(pcall(select, -3, 1)) --> false  bad argument #1 to 'select' (index out of range)
print(load("return select('#', ...), ...")(nil, "chunk")) --> 2  nil  chunk
local function grow(n, ...) if n == 0 then return select("#", ...) end return grow(n - 1, n, ...) end
print(grow(300)) --> 300
