-- A chain is one operation, joined from the right; runs of strings and numbers join first.
local function name(value) return type(value) == "table" and "T" or math.type(value) or value end
local t = setmetatable({}, { __concat = function(a, b) return "(" .. name(a) .. "," .. name(b) .. ")" end })
print("a" .. "b" .. t .. "c" .. "d") --> ab(T,cd)
print(t .. 1 .. 2, 1 .. t, t .. 1.5, t .. t .. t, (t .. "a") .. t)
--> (T,12)  (integer,T)  (T,float)  (T,(T,T))  ((T,a),T)
local function loud(text) print(text) return t end
local _ = loud "first" .. loud "second" .. loud "third"
--> first
--> second
--> third
print("" .. "", 1 .. "", type("" .. 1), #(("x"):rep(30) .. ("y"):rep(30) .. 1)) -->   1  string  61
