local function hook() error("budget spent", 0) end
print(pcall(function() debug.sethook(hook, "", 1000); while true do end end)) --> false  budget spent
print(debug.gethook() == hook, select(2, debug.gethook())) --> true    1000
debug.sethook()
print(debug.gethook()) --> nil
local thread = coroutine.create(function() local function spin() return spin() end spin() end)
debug.sethook(thread, hook, "", 1000)
print(debug.gethook(), coroutine.resume(thread)) --> nil  false  budget spent
local calls = 0
debug.sethook(function() calls = calls + 1 end, "", 100)
for _ = 1, 10000 do end
debug.sethook()
print(calls >= 90 and calls <= 120) --> true
