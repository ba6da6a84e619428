local thread = coroutine.create(function(a, b)
  local c, d, e = coroutine.yield(a + b, nil)
  print(c, d, e, select("#", coroutine.yield()))
  return "done", nil
end)
print(coroutine.resume(thread, 1, 2)) --> true  3  nil
print(coroutine.resume(thread, "c", "d")) --> true
print(coroutine.resume(thread, nil, nil))
--> c  d  nil  2
--> true  done  nil
print(coroutine.resume(thread)) --> false  cannot resume dead coroutine
local echo = coroutine.wrap(coroutine.yield)
print(echo(1, 2)) --> 1  2
print(echo(3)) --> 3
print(pcall(echo)) --> false  cannot resume dead coroutine
local tail = coroutine.wrap(function(...) return coroutine.yield(...) end)
print(tail "out", tail "back") --> out  back
