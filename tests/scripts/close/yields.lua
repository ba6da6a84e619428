local function pausing(name)
  return setmetatable({}, { __close = function(_, problem) coroutine.yield(name, problem) end })
end
local step = coroutine.wrap(function()
  do local a <close> = pausing "block" end
  local results = table.pack((function(...) local a <close> = pausing "a"; local b <close> = pausing "b"; return ... end)(1, nil, 3))
  coroutine.yield(table.unpack(results, 1, results.n))
  return pcall(function() local c <close> = pausing "c"; local d <close> = pausing "d"; error("why", 0) end)
end)
for _ = 1, 7 do print(step()) end
--> block  nil
--> b  nil
--> a  nil
--> 1  nil  3
--> d  why
--> c  why
--> false  why
