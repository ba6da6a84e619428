local saved, runs = nil, 0
local values, keys = setmetatable({}, { __mode = "v" }), setmetatable({}, { __mode = "k" })
coroutine.wrap(function()
  local object = setmetatable({ child = { "intact" } }, { __gc = function(self)
    saved, runs = self, runs + 1
    print(values[1], keys[self]) --> nil  still a key
  end })
  values[1], keys[object] = object, "still a key"
end)()
collectgarbage()
collectgarbage()
print(saved.child[1], runs) --> intact  1
saved = nil
collectgarbage()
print(runs, next(keys)) --> 1  nil
local lives = 0
coroutine.wrap(function()
  setmetatable({}, { __gc = function(self)
    lives = lives + 1
    if lives < 3 then setmetatable(self, getmetatable(self)) end
  end })
end)()
for _ = 1, 5 do collectgarbage() end
print(lives) --> 3
