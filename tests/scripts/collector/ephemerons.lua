local function count(t) local n = 0 for _ in pairs(t) do n = n + 1 end return n end
local left, right = setmetatable({}, { __mode = "k" }), setmetatable({}, { __mode = "k" })
local holder = {}
coroutine.wrap(function()
  local cyclic = {}
  left[cyclic] = { cyclic }
  local key = {}
  holder.head = key
  for i = 1, 40 do
    local following = {}
    ;(i % 2 == 0 and left or right)[key] = { following }
    key = following
  end
  left[1] = { "under a plain key" }
end)()
collectgarbage()
print(count(left), count(right)) --> 21  20
holder.head = nil
collectgarbage()
print(count(left), count(right), left[1][1]) --> 1  0  under a plain key
