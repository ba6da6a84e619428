-- dialect: mixed
local function locals()
  local names = {}
  for index = 1, math.huge do
    local name = debug.getlocal(2, index)
    if not name or name:sub(1, 1) == "(" then return table.concat(names, " ") end
    names[index] = name
  end
end
local function scopes(t)
  local a, b from t
  if c, d = nil, locals() then elseif e = locals() then print(d, e) end
  while f = not a and locals() do print(f, catch locals()); a = true end
  print(locals())
end
scopes {}
--> t a b  t a b c d
--> t a b  true  t a b f
--> t a b

-- `catch` adds no frame, and what it calls is not a tail call.
local function describe()
  local own, caller = debug.getinfo(1, "nt"), debug.getinfo(2, "nl")
  return own.namewhat, own.name, own.istailcall, caller.name, caller.currentline
end
local holder = { field = describe }
local function outer()
  print(holder?.field(), holder?:field())
  return catch describe()
end
print(outer())
--> field  method
--> true  upvalue  describe  false  outer  29

local function lines(text)
  local chunk, seen = load(text), {}
  debug.sethook(function(_, line)
    if debug.getinfo(2, "f").func == chunk then seen[#seen + 1] = line end
  end, "l")
  chunk()
  debug.sethook()
  return table.concat(seen, " ")
end
print(lines "local ok = catch error()\nlocal after = 1\nreturn") --> 1 2 3
print(lines "local t\nlocal x = t?\n.a\n.b\nreturn") --> 1 2 5
print(lines "if a = nil then\nx = 1\nelseif b = 1 then\nlocal y\nend") --> 1 3 4 5

-- A hook's error is caught like any other.
local function hooked() debug.sethook(function() debug.sethook() error("hook", 0) end, "", 1) return 1 end
print(catch hooked()) --> false  hook
