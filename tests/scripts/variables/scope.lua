local x = 1
do local x = x + 1; print(x) end --> 2
local x, y = x + 10, x
print(x, y) --> 11  1
local function recursive(n) return n == 0 and "done" or recursive(n - 1) end
local plain = function() return plain end
print(recursive(3), plain()) --> done  nil
local count = 0
repeat local finished = count == 2; count = count + 1 until finished
print(count) --> 3
for _ = 1, 2 do local fresh; print(fresh); fresh = 1 end
--> nil
--> nil
