-- heavy
-- Garbage of every kind is reclaimed without being asked, and the count follows.
local makers = {
  function(i) return { i } end,
  function(i) return "text " .. i end,
  function(i) return ("x"):rep(200) .. i end,
  function(i) return function() return i end end,
  function() return coroutine.create(print) end,
  function(i) return load("return " .. i) end,
}
for _, mode in ipairs { "incremental", "generational" } do
  collectgarbage(mode)
  local peak = 0
  for _, make in ipairs(makers) do
    for i = 1, 100000 do
      make(i)
      if i % 1000 == 0 then peak = math.max(peak, collectgarbage("count")) end
    end
  end
  print(mode, peak < 3000)
  --> incremental  true
  --> generational  true
end
local half = ("x"):rep(1 << 21)
collectgarbage()
local before = collectgarbage("count")
local holder = { half .. half }
print(collectgarbage("count") - before > 4000) --> true
holder[1] = nil
collectgarbage()
print(collectgarbage("count") - before < 100) --> true
