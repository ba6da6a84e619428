local file = io.tmpfile()
file:write("first\n\nthird\n", 12, " 0x1F -3.5e1 .x\n", "rest")
print(file:seek("set"), file:read(), file:read "l", file:read "L" == "third\n") --> 0  first    true
print(file:read("n", "n", "n", "n", "l")) --> 12  31  -35.0  nil
print(file:read(1), file:read(0), #file:read "a", file:read "a", file:read(0), file:read(), file:read(1))
--> x    5    nil  nil  nil
print(file:seek("end"), file:seek("cur", -2), file:read(100)) --> 35  33  st
print(pcall(file.read, file, "x")) --> false  bad argument #2 to '?' (invalid format)
print(pcall(file.seek, file, "middle")) --> false  bad argument #2 to '?' (invalid option 'middle')
print(file:seek("set", -1)) --> nil  Invalid argument  22
file:seek("set")
for a, b in file:lines(2, "l") do print(a, b) break end --> fi  rst
print(io.type(file), file:setvbuf "no", io.type(file:flush()), file:close(), io.type(file), tostring(file), io.type(5))
--> file  true  nil  true  closed file  file (closed)  nil
print(pcall(file.read, file)) --> false  attempt to use a closed file
