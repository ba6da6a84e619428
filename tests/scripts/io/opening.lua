local path = os.tmpname()
assert(io.open(path, "w")):write("one\n"):close()
assert(io.open(path, "a+b")):write("two\0\n", 1.5):close()
for line in io.lines(path) do print(#line) end
--> 3
--> 4
--> 3
local step, _, _, handle = io.lines(path, "a")
print(#step(), io.type(handle), handle:close(), pcall(step)) --> 12  file  true  false  file is already closed
local escaped
do local file <close> = assert(io.open(path)); escaped = file; print(file:write "x") end
--5.5> nil  Bad file descriptor  9  0
--5.4> nil  Bad file descriptor  9
print(io.type(escaped)) --> closed file
print(io.open "no-such-file") --> nil  no-such-file: No such file or directory  2
print(pcall(io.open, path, "rw")) --> false  bad argument #2 to 'io.open' (invalid mode)
print(pcall(io.lines, "no-such-file")) --> false  cannot open file 'no-such-file' (No such file or directory)
print(os.remove(path), select(3, os.remove(path))) --> true  2
