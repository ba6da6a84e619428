-- dialect: lus
local function values(...) return ... end
local function count(...) return select("#", ...) end

print(catch 1 + 2) --> true  3
print(catch nil or "both sides") --> true  both sides
print(catch values(1, 2, 3)) --> true  1  2  3
print(catch values()) --> true
print(catch (values(1, 2))) --> true  1
print(catch 1, 2) --> true  2
print(not catch error() or false, not catch nil and error()) --> true  false

-- The error value is unchanged, whatever it is.
local object = setmetatable({}, { __tostring = function() error "must not be called" end })
print(rawequal(select(2, catch error(object)), object)) --> true
print(catch error(42)) --> false  42
print(catch error(false)) --> false  false
print(catch error("bare", 0)) --> false  bare
print(catch error("placed")) --> false  catch_values.lua:19: placed

-- It is adjusted as a call is.
local a, b, c, d = catch values(1, 2)
print(a, b, c, d) --> true  1  2  nil
a, b, c, d = catch error("e", 0)
print(a, b, c, d) --> false  e  nil  nil
a, b, c = catch 7
print(a, b, c) --> true  7  nil
a, b = catch values(1, 2, 3)
print(a, b) --> true  1
a, b = catch values(8), catch values(9)
print(a, b) --> true  true
a = catch error()
print(a) --> false
print(count(catch values(nil, nil)), count(catch error "e"), count(catch values(1), 2)) --> 3  2  2
print(#{ catch values(1, 2) }, #{ catch values(1, 2), 3 }, #{ catch error "e" }) --> 3  2  2
print(({ key = catch error() }).key, (catch values(1))) --> false  true
local function passes(f) return catch f(1, 2) end
print(passes(values)) --> true  1  2
print(passes(function() error("r", 0) end)) --> false  r
print(count(catch table.unpack({}, 1, 5000))) --> 5001

-- `...` is the enclosing function's.
local function spread(...) return catch ... end
print(spread(1, nil, 3)) --> true  1  nil  3
print(spread()) --> true
local function first(...) local ok, x, y = catch ... return ok, x, y end
print(first(5)) --> true  5  nil
print(first(5, 6, 7)) --> true  5  6

-- As a statement.
catch print "ran" --> ran
catch error "dropped"
catch 1 + {}
print "after" --> after

-- In one function, the innermost catches.
print(catch catch error("inner", 0)) --> true  false  inner
print(catch values(catch error("inner", 0)) + 1 > 0 or error "unreached" and 1)
--> false  catch_values.lua:58: attempt to perform arithmetic on a boolean value
print(catch error(select(2, catch error("twice", 0)), 0)) --> false  twice
a, b, c, d = catch catch catch values(1, 2)
print(a, b, c, d) --> true  true  true  1

-- What was computed before it survives an error.
print("x", 2, catch error("y", 0)) --> x  2  false  y
print(catch (catch 1) .. "") --> false  catch_values.lua:66: attempt to concatenate a boolean value
