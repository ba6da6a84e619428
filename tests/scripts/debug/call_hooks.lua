local events = {}
local function leaf(a, b) return a + b, "second" end
local function tail(a) return leaf(a, 2) end
debug.sethook(function(event)
  local info = debug.getinfo(2, "nr")
  events[#events + 1] = event .. " " .. tostring(info.name) .. " " .. info.ntransfer
end, "cr")
tail(1)
math.abs(-1)
for _ in ipairs { 1 } do end
pcall(error)
debug.sethook()
for _, event in ipairs(events) do print(event) end
--> return sethook 0
--> call tail 1
--> tail call nil 2
--> return nil 2
--> call abs 1
--> return abs 1
--> call ipairs 1
--> return ipairs 3
--> call for iterator 2
--> return for iterator 2
--> call for iterator 2
--> return for iterator 1
--> call pcall 1
--> call nil 0
--> return pcall 2
--> call sethook 0
