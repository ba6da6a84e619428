local pieces = { "return ", "1 +", " 2", "", "ignored" }
print(load(function() return table.remove(pieces, 1) end)()) --> 3
print(load("return x", "=s", "t", { x = "own environment" })()) --> own environment
print(load("return 1", "=s", "b")) --> nil  attempt to load a text chunk (mode is 'b')
print(load(string.dump(load ""), "=s", "t")) --> nil  attempt to load a binary chunk (mode is 't')
print((select(2, load(function() return {} end)):match("reader function must return a string")))
--> reader function must return a string
print((select(2, load(function() error("reader failed", 0) end)):match("^reader failed"))) --> reader failed
print(pcall(load)) --> false  bad argument #1 to 'load' (function expected, got no value)
print(pcall(load(function() end))) --> true
