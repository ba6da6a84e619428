local main, is_main = coroutine.running()
print(is_main, coroutine.isyieldable(), coroutine.status(main)) --> true  false  running
local outer
outer = coroutine.create(function()
  print(coroutine.status(outer), select(2, coroutine.running()), coroutine.isyieldable(), coroutine.status(main))
  print(coroutine.resume(outer))
  coroutine.wrap(function()
    print(coroutine.status(outer), coroutine.resume(outer))
    print(pcall(coroutine.close, outer))
  end)()
  coroutine.yield()
end)
print(coroutine.status(outer), coroutine.isyieldable(outer)) --> suspended  true
coroutine.resume(outer)
--> running  false  true  normal
--> false  cannot resume non-suspended coroutine
--> normal  false  cannot resume non-suspended coroutine
--> false  cannot close a normal coroutine
print(coroutine.status(outer), coroutine.resume(outer), coroutine.status(outer)) --> suspended  true  dead
print(coroutine.close(coroutine.create(print))) --> true
