-- The iterator's call is the only instruction in the loop, and follows itself.
local step = ("x"):rep(1000):gmatch "."
for _ in step do end
print(step() == nil) --> true
