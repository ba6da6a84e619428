-- Without names, a variable is a temporary, on a function's first call and on later ones.
local stripped = load(string.dump(function(value) local held <close> = value end, true))
local function call(value) local padding, more = 1, 2; stripped(value) end
for _ = 1, 3 do print((select(2, pcall(call, 5)):match("variable.*"))) end
--> variable '(temporary)' got a non-closable value
--> variable '(temporary)' got a non-closable value
--> variable '(temporary)' got a non-closable value
