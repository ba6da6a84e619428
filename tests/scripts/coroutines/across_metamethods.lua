local events = {}
for name in ("add sub shl unm bnot len concat index newindex call eq lt le"):gmatch("%a+") do
  events["__" .. name] = function() return coroutine.yield(name) end
end
local a, b = setmetatable({}, events), setmetatable({}, events)
local function drive(answer, body)
  local thread, asked = coroutine.create(body), {}
  local results = { coroutine.resume(thread) }
  while coroutine.status(thread) == "suspended" do
    asked[#asked + 1] = results[2]
    results = { coroutine.resume(thread, answer) }
  end
  return table.concat(asked, " "), table.unpack(results, 2)
end
print(drive(7, function() return a + 1, 2 - a, a << b, -a, ~a, #a end)) --> add sub shl unm bnot len  7  7  7  7  7  7
print(drive("r", function() return "x" .. "y" .. a .. "z" .. b .. 1 .. 2 end)) --> concat concat  xyr
print(drive(type, function() a.x = 1; a[1] = 2; return a.x == type, a[b] == type, a:method(), a() == type end))
--> newindex newindex index index index call  true  true  table  true
print(drive(0, function() return a == b, a ~= b, a < b, a >= 1, not (a <= b) end))
--> eq eq lt le le  true  false  true  true  false
print(drive(false, function() if a < b then return "then" elseif a ~= b then return "elseif" end end)) --> lt eq  elseif
print(drive("global", function() local _ENV = a; return name end)) --> index  global
