-- only: 5.5
print(pcall(string.rep, "x", 1 << 60)) --> false  not enough memory
print(xpcall(string.rep, function() return "no handler runs for a memory error" end, "x", 1 << 60))
--> false  not enough memory
print(coroutine.resume(coroutine.create(string.rep), "x", 1 << 60)) --> false  not enough memory
print(#string.rep("x", 1000)) --> 1000
