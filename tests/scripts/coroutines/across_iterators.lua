local step = coroutine.wrap(function()
  for a, b in function(_, last) return coroutine.yield(last) end, nil, "start" do print("body", a, b) end
  for value in coroutine.yield, "state" do print("direct", value) break end
  for key in pairs(setmetatable({}, { __pairs = function() return next, coroutine.yield "pairs" end })) do print(key) end
  return "end"
end)
print(step()) --> start
print(step(1, 2))
--> body  1  2
--> 1
print(step(nil)) --> state  nil
print(step "value")
--> direct  value
--> pairs
print(step { key = 1 })
--> key
--> end
