-- heavy
local function down(n) if n == 0 then return "bottom" end return down(n - 1) end
print(down(1500000)) --> bottom
local function varied(n, ...) if n == 0 then return ... end return varied(n - 1, ...) end
print(varied(1100000, "a", nil)) --> a  nil
local callable = setmetatable({}, { __call = function(self, n) if n == 0 then return "called" end return self(n - 1) end })
print(callable(1100000)) --> called
