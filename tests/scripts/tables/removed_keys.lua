-- A traversal goes on from a key that was removed, even across a collection.
local t, seen = {}, 0
for i = 1, 20 do t[{}], t[("key"):rep(20) .. i] = i, i end
for key, value in pairs(t) do
  t[key] = nil
  collectgarbage()
  seen = seen + value
end
print(seen, next(t)) --> 420  nil
local queue = {}
for i = 1, 300 do queue["item" .. i], queue["item" .. i - 3] = i, nil end
local count = 0
for _ in pairs(queue) do count = count + 1 end
print(count, queue.item298, queue.item297) --> 3  298  nil
