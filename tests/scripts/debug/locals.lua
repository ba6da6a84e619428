local function visible(level)
  local found = {}
  for index = 1, math.huge do
    local name, value = debug.getlocal(level + 1, index)
    if not name then break end
    if name:sub(1, 1) ~= "(" then found[#found + 1] = name .. "=" .. tostring(value) end
  end
  return table.concat(found, " ")
end
local function sample(a, b)
  local c = 3
  do local gone = 0 end
  for i = 4, 4 do for key, value in pairs { k = 5 } do print(visible(1)) end end --> a=1 b=2 c=3 i=4 key=k value=5
  print(debug.setlocal(1, 3, "changed"), c, debug.setlocal(1, 50, 0)) --> c  changed  nil
end
sample(1, 2)
local function varied(...) print(debug.getlocal(1, -2)); debug.setlocal(1, -1, "new"); print(debug.getlocal(1, -3), ...) end
varied("a", "b")
--> (vararg)  b
--> nil  new  b
print(debug.getlocal(sample, 2), debug.getlocal(sample, 3), debug.getlocal(type, 1)) --> b  nil  nil
print(pcall(debug.getlocal, 50, 1)) --> false  bad argument #1 to 'debug.getlocal' (level out of range)
local thread = coroutine.create(function(x) coroutine.yield(); return x end)
coroutine.resume(thread, "old")
print(debug.setlocal(thread, 1, 1, "from outside"), coroutine.resume(thread)) --> x  true  from outside
