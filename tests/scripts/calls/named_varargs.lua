-- only: 5.5
local function read(...args) return args.n, args[1], args[2.0], args[0], args[9], args.other, args["1"] end
print(read("a", "b", nil)) --> 3  a  b  nil  nil  nil  nil
local function whole(first, ...rest) return first, rest end
local _, rest = whole(1, 2, nil)
print(type(rest), rest.n, rest[1], select(2, whole()).n) --> table  2  2  0
local function changed(...args) args[1], args[3], args.n = "new", "added", 3; return ... end
print(changed("old")) --> new  nil  added
local function captured(...args) return function(index) return args[index] end end
print(captured(5, 6)(2)) --> 6
local function resized(count, ...args) args.n = count; return ... end
print(resized(1, "a", "b")) --> a
print(pcall(resized, -1)) --> false  named_varargs.lua:11: vararg table has no proper 'n'
print(pcall(resized, "2")) --> false  named_varargs.lua:11: vararg table has no proper 'n'
print(pcall(resized, 1 << 40)) --> false  named_varargs.lua:11: vararg table has no proper 'n'
print(load("return function(...args) args = 1 end", "=s")) --> nil  s:1: attempt to assign to const variable 'args'
