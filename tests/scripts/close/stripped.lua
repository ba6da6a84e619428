-- Without names, a variable is a temporary, on a function's first call and once it is warm.
local stripped = load(string.dump(function(value) local held <close> = value end, true))
local function call(value) local padding, more = 1, 2; stripped(value) end
local function complaint() return (select(2, pcall(call, 5)):match("variable.*")) end
print(complaint()) --> variable '(temporary)' got a non-closable value
for _ = 1, 20 do complaint() end
print(complaint()) --> variable '(temporary)' got a non-closable value
