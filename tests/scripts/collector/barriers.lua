-- Old objects receive young ones by every route, with collector steps in between.
for _, mode in ipairs { "incremental", "generational" } do
  collectgarbage(mode)
  local array, hash, keyed, raw, carrier, moved, inserted = { 0 }, { field = 0 }, {}, {}, {}, {}, {}
  local closed = (function() local value return function(new) value = new or value return value end end)()
  local patched = (function() local value return function() return value end end)()
  local joined = (function() local value return function() return value end end)()
  local thread = coroutine.wrap(function() local held while true do held = coroutine.yield(held) or held end end)
  thread()
  collectgarbage()
  local intact = 0
  for round = 1, 30 do
    coroutine.wrap(function()
      array[1], hash.field, keyed[{ round }] = { round }, { round }, round
      rawset(raw, round, { round })
      setmetatable(carrier, { round })
      table.move({ { round } }, 1, 1, 1, moved)
      table.insert(inserted, 1, { round })
      closed { round }
      debug.setupvalue(patched, 1, { round })
      local fresh = { round }
      debug.upvaluejoin(joined, 1, function() return fresh end, 1)
      thread { round }
    end)()
    for _ = 1, 3 do collectgarbage("step"); local _ = { { -1 }, { -1 } } end
    for _, value in ipairs { array[1], hash.field, raw[round], getmetatable(carrier), moved[1], inserted[1], closed(), patched(), joined(), thread() } do
      if value[1] == round then intact = intact + 1 end
    end
    for key, value in pairs(keyed) do assert(key[1] == value) end
  end
  print(mode, intact)
  --> incremental  300
  --> generational  300
end
