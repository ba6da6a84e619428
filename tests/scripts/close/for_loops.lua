local function closer(name) return setmetatable({}, { __close = function(_, problem) print(name, problem) end }) end
for _ in next, { 1 }, nil, closer "finished" do end --> finished  nil
for _ in next, { 1, 2 }, nil, closer "broken" do break end --> broken  nil
for _ in next, { 1 }, nil, closer "outer" do for _ in next, { 1 }, nil, closer "inner" do goto out end end
--> inner  nil
--> outer  nil
::out::
-- An error closes it too.

pcall(function() for _ in error, "from the iterator", nil, closer "failed" do end end)
--> failed  for_loops.lua:10: from the iterator
print(pcall(function() for _ in next, {}, nil, 5 do end end))
--> false  for_loops.lua:12: variable '(for state)' got a non-closable value
