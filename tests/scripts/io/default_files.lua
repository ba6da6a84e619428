local path = os.tmpname()
io.output(path)
print(io.write("a", 1, "\nb") == io.output(), io.close()) --> true  true
print(pcall(io.write, "x")) --> false  default output file is closed
io.output(io.stdout)
io.input(path)
print(io.read()) --> a1
for line in io.lines() do print(line) end --> b
print(io.input():close(), pcall(io.read)) --> true  false  default input file is closed
print(io.stdout:close()) --> nil  cannot close standard file
print(pcall(io.write, {})) --> false  bad argument #1 to 'io.write' (string expected, got table)
os.remove(path)
