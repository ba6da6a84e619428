local function inner() local info = debug.getinfo(1, "nt") return info.istailcall, info.name end
local function outer() return inner() end
print(outer()) --> true  nil
print(inner()) --> false  inner
local function builtin(...) return select(2, ...) end
print(builtin(1, 2, 3)) --> 2  3
local function failing() return error("from a tail call") end
print(pcall(failing)) --> false  tail_call_frames.lua:7: from a tail call
print(pcall(function() return missing(1) end))
--> false  tail_call_frames.lua:9: attempt to call a nil value (global 'missing')
print(pcall(function() return math.floor("x") end))
--> false  tail_call_frames.lua:11: bad argument #1 to 'floor' (number expected, got string)
