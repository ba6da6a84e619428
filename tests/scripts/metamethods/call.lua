local callable = setmetatable({}, { __call = function(self, ...) return type(self), select("#", ...), ... end })
print(callable(1, nil)) --> table  2  1  nil
print(pcall(callable, "protected")) --> true  table  1  protected
local chained = setmetatable({}, { __call = setmetatable({}, { __call = callable }) })
print((select(2, chained(1)))) --> 3
print(setmetatable({}, { __call = rawlen })(), setmetatable({}, { __add = callable }) + 1) --> 0  table
print(pcall(setmetatable({}, { __call = 5 }))) --> false  attempt to call a number value
local deep = function(...) return select("#", ...) end
for _ = 1, 20 do deep = setmetatable({}, { __call = deep }) end
print(pcall(deep))
--5.5> false  '__call' chain too long
--5.4> true  20
