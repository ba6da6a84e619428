local a, b = "a", "b"
local function first() return a, b end
local function second() return b end
print(debug.getupvalue(first, 2)) --> b  b
print(debug.getupvalue(first, 3), debug.setupvalue(first, 3, 0), debug.setupvalue(first, 1, "set"), a)
--> nil  nil  a  set
print(debug.upvalueid(first, 2) == debug.upvalueid(second, 1), debug.upvalueid(first, 1) == debug.upvalueid(second, 1), debug.upvalueid(first, 9))
--> true  false  nil
debug.upvaluejoin(second, 1, first, 1)
print(second(), b) --> set  b
print(pcall(debug.upvaluejoin, type, 1, first, 1))
--> false  bad argument #2 to 'debug.upvaluejoin' (invalid upvalue index)
print(debug.getupvalue(type, 1), debug.getupvalue(coroutine.wrap(print), 1) == "") --> nil  true
print(debug.getuservalue(io.stdout, 1), debug.getuservalue(5), debug.setuservalue(io.stdout, 1, 5), debug.getregistry()._LOADED == package.loaded)
--> nil  nil  nil  true
