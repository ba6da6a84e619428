local function none() end
local function three() return 1, 2, 3 end
local function count(...) return select("#", ...) end
print(count(none()), count((none())), count(three()), count((three())), count(three(), three()), count(none(), none()))
--> 0  1  3  1  4  1
print(#{ three() }, #{ three(), three() }, #{ three(), x = 1 }, #{ (three()) }, #{ x = three() }) --> 3  4  1  1  0
print(three() + 10, three() .. "", true and three(), nil or three()) --> 11  1  1  1
local a, b, c, d = three()
print(a, b, c, d) --> 1  2  3  nil
a, b, c = three(), 9
print(a, b, c) --> 1  9  nil
print((function() return 0, three() end)()) --> 0  1  2  3
print((function() return (three()) end)()) --> 1
print((function(x, y) return x, y end)(1), (function(x) return x end)(4, 5, 6)) --> 1  4
