-- heavy
print(select("#", table.unpack({}, 1, 100000))) --> 100000
print(#{ string.byte(("x"):rep(50000), 1, -1) }) --> 50000
print(select("#", coroutine.wrap(function(...) return coroutine.yield(...) end)(table.unpack({}, 1, 50000)))) --> 50000
print(pcall(table.unpack, {}, 1, 1e7)) --> false  too many results to unpack
print(pcall(string.byte, ("x"):rep(2000000), 1, -1)) --> false  stack overflow (string slice too long)
