local function count(t) local n = 0 for _ in pairs(t) do n = n + 1 end return n end
local kept = {}
local function filled(mode)
  local t = setmetatable({}, { __mode = mode })
  coroutine.wrap(function()
    t[1], t[2], t[3], t[4] = {}, kept, ("long string"):rep(9), print
    t.closure, t.thread = function() return t end, coroutine.create(print)
    t[{}], t[kept], t[{}] = 1, {}, kept
  end)()
  collectgarbage()
  return t
end
print(count(filled "v"), count(filled "k"), count(filled "kv"), count(filled "neither"), count(filled(1)))
--> 5  7  3  9  9
local changing = filled ""
getmetatable(changing).__mode = "kv"
collectgarbage()
print(count(changing)) --> 3
