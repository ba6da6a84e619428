-- heavy
local pieces = { "local t = {}" }
for index = 1, 70000 do pieces[#pieces + 1] = ("t.k%d = %d.5"):format(index, index) end
pieces[#pieces + 1] = "function t:last() return self.k70000 + 0.25 end LATE = t:last() return LATE, t.k300 == 300.5, t.missing.x"
print(pcall(load(table.concat(pieces, "\n"), "=s"))) --> false  s:70002: attempt to index a nil value (field 'missing')
print(LATE) --> 70000.75
local list = load("return {" .. ("7, "):rep(100000) .. "...}")(8, 9)
print(#list, list[100000], list[100002]) --> 100002  7  9
print(load("local n = 0 for i = 1, 3 do if i ~= 2 then " .. ("n = n + 1 "):rep(40000) .. "end end return n")())
--> 80000
