local t = { "a", x = 1, "b"; [10] = "c", ["y z"] = 2, "d", }
print(t[1], t[2], t[3], t[10], t.x, t["y z"]) --> a  b  d  c  1  2
print(({ [1] = "keyed", "listed" })[1], ({ "listed", [1] = "keyed" })[1], ({ x = 1, x = 2 }).x, next { x = nil })
--> listed  listed  2  nil
local long = load("return {" .. ("0, "):rep(120) .. "...}")(1, 2)
print(#long, long[122]) --> 122  2
local order = {}
local function note(value) order[#order + 1] = value return value end
t = { note "a", [note "b"] = note "c", note "d" }
print(table.concat(order)) --> abcd
