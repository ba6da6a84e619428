math.randomseed(42)
print(math.random(1000), math.random(-5, 5), math.random(0), ("%.10f"):format(math.random()))
--> 742  -4  -8358531260401861301  0.7935893526
print(math.randomseed(1, 2)) --> 1  2
print(math.random(math.mininteger, math.maxinteger), math.random(7, 7)) --> -931678988166199167  7
print(pcall(math.random, 2, 1)) --> false  bad argument #1 to 'math.random' (interval is empty)
print(pcall(math.random, 1, 2, 3)) --> false  wrong number of arguments
print(pcall(math.random, 1.5)) --> false  bad argument #1 to 'math.random' (number has no integer representation)
