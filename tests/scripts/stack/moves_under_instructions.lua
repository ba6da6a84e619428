-- Each metamethod grows the stack, and then a collection shrinks it.
local function deep(n) if n > 0 then return deep(n - 1) + 1 end return 0 end
local function moving(result) return function() deep(120); collectgarbage(); return result end end
local events = { __newindex = moving(), __close = moving(), __eq = moving(true), __lt = moving(true), __le = moving(false) }
for _, name in ipairs { "index", "add", "unm", "len", "concat", "call" } do events["__" .. name] = moving(name) end
local a, b = setmetatable({}, events), setmetatable({}, events)
coroutine.wrap(function(...)
  local before, open = "before", "open"
  local function read() return open end
  a.x, a[1] = 1, 2
  print(before, a.x, a[1], a + 1, -a, #a, "x" .. a .. "y" .. b, a(), a == b, a < b, a <= b, ...)
  --> before  index  index  add  unm  len  xconcat  call  true  true  false  extra
  do local r <close> = a end
  for value in a do open = value break end
  print(before, read(), ...) --> before  call  extra
end)("extra")
