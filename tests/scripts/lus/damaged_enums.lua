-- dialect: mixed
-- A binary chunk cannot give an enum the same member twice.
local chunk = string.dump(load "return enum first, other, third end", true)
print(load(chunk, "=chunk", "b")().third)  --> enum: third
print(load(chunk:gsub("third", "first"), "=chunk", "b"))
--> nil  chunk: bad binary format (invalid enum)
