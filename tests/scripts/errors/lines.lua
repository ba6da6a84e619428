local function line(source) return (select(2, pcall(load(source, "=s"))):match("^s:(%d+):")) end
print(line "local a = 1\n+\n{}", line "local a = {}\nlocal b = a\n.x\n.y", line "missing\n(\n1\n)") --> 2  4  2
print(line "for i = 1,\n{}\ndo\nend", line "for k in\n5\ndo\nend", line "local a = -\n\n{}") --> 3  2  1
print(line "local t = {\n1,\nnil .. 1,\n}", line "function\nmissing.f()\nend", line(("\n"):rep(70000) .. "error('x')"))
--> 3  1  70001
