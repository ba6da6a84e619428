local path = os.tmpname()
local function save(text) assert(io.open(path, "wb")):write(text):close() return path end
print(dofile(save "return 1, 2")) --> 1  2
print(loadfile(save "return x, ...", "t", { x = "x" })("argument")) --> x  argument
print(dofile(save "\xEF\xBB\xBF#!/bin/lua\nreturn debug.getinfo(1, 'l').currentline")) --> 2
print(dofile(save("#!/bin/lua\n" .. string.dump(load "return 'binary'")))) --> binary
print(dofile(save "return '\xE9' == '\\233'\r\n"), dofile(save "# only a comment")) --> true
print(coroutine.wrap(dofile)(save "coroutine.yield 'through dofile'")) --> through dofile
os.remove(path)
print(loadfile "no-such-file.lua") --> nil  cannot open no-such-file.lua: No such file or directory
print(pcall(dofile, "no-such-file.lua")) --> false  cannot open no-such-file.lua: No such file or directory
