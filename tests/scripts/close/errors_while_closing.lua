local function failing(name)
  return setmetatable({}, { __close = function(_, problem) error(name .. " after " .. tostring(problem), 0) end })
end
print(pcall(function() local a <close> = failing "a"; local b <close> = failing "b" end)) --> false  a after b after nil
print(pcall(function() local a <close> = failing "a"; error("body", 0) end)) --> false  a after body
print(xpcall(function() local a <close> = failing "a"; error("body", 0) end, function(m) return "[" .. m .. "]" end))
--> false  [a after [body]]
print(pcall(function() --> false  inner after outer
  local outer <close> = setmetatable({}, { __close = function() local inner <close> = failing "inner"; error("outer", 0) end })
  return "lost"
end))
