local get, set
local step = coroutine.wrap(function()
  local shared = { "first" }
  get, set = function() return shared[1] end, function(value) shared = { value } end
  while true do coroutine.yield(shared[1]) end
end)
print(step(), get()) --> first  first
set "second"
print(step()) --> second
step = nil
collectgarbage()
print(get()) --> second
set "after the coroutine was collected"
collectgarbage()
print(get()) --> after the coroutine was collected
