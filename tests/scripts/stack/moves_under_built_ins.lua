local function deep(n) if n > 0 then return deep(n - 1) + 1 end return 0 end
local function move(...) deep(120); collectgarbage(); return ... end
local function fresh(body) print(coroutine.wrap(body)()) end
local proxy = setmetatable({}, { __index = function(_, i) return move("v" .. i) end, __len = function() return move(3) end })
local shown = setmetatable({}, { __tostring = function() return move("shown") end })
fresh(function() return ("a b c"):gsub("%a", function(letter) return move(letter:upper()) end) end) --> A B C  3
fresh(function() return ("1 2"):gsub("%d", proxy) end) --> v1 v2  2
fresh(function() return table.concat(proxy, ","), table.unpack(proxy) end) --> v1,v2,v3  v1  v2  v3
fresh(function() return table.move(proxy, 1, 3, 1, {})[3], string.format("%s %d %s", shown, 5, shown) end)
--> v3  shown 5 shown
fresh(function() local t = { 3, 1, 2 }; table.sort(t, function(a, b) return move(a < b) end); return table.unpack(t) end)
--> 1  2  3
fresh(function() return xpcall(error, move, "handled") end) --> false  handled
fresh(function() package.preload.moving = move; return require "moving" end) --> moving  :preload:
