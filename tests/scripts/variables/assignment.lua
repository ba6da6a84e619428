local a, b, c = 1, 2
a, b = b, a
print(a, b, c) --> 2  1  nil
a, b, c = (function() return 7, 8 end)()
print(a, b, c) --> 7  8  nil
a, b = 1, 2, print("extra values are evaluated") --> extra values are evaluated
local t, i = {}, 1
i, t[i] = i + 1, "first"
t[i], i = "second", i + 1
print(t[1], t[2], i) --> first  second  3
local old = t
t.x, t = "to the old table", {}
print(old.x, t.x) --> to the old table  nil
local function upvalues() old, old.y = nil, "kept" end
local same = old
upvalues()
print(same.y, old) --> kept  nil
