local captured = 1
local function sample(a, ...) local list = { a, 2.5, "text", ... }; return #list, 0x8000000000000000, captured end
local function standalone(a) return a.x end
print(load(string.dump(sample), "s", "b", "first upvalue")(1, 2)) --> 4  -9223372036854775808  first upvalue
print(pcall(load(string.dump(standalone)))) --> false  binary_chunks.lua:3: attempt to index a nil value (local 'a')
print(pcall(load(string.dump(standalone, true))))
--5.5> false  ?:?: attempt to index a nil value
--5.4> false  ?:-1: attempt to index a nil value
print(string.dump(load(string.dump(sample))) == string.dump(sample), pcall(string.dump, type))
--5.5> true  false  bad argument #1 to 'string.dump' (Lua function expected)
--5.4> true  false  unable to dump given function
local chunk, refused = string.dump(standalone), 0
for length = 1, #chunk - 1 do
  if select(2, load(chunk:sub(1, length), "=s")):find("truncated") then refused = refused + 1 end
end
print(refused == #chunk - 1, load(chunk:sub(1, 10), "=s")) --> true  nil  s: bad binary format (truncated chunk)
print(load("\27Lub" .. chunk:sub(5), "=s")) --> nil  s: bad binary format (not a binary chunk)
print(load("\27Lua\x10" .. chunk:sub(6), "=s")) --> nil  s: bad binary format (version mismatch)
