print(collectgarbage("isrunning"), collectgarbage("stop"), collectgarbage("isrunning")) --> true  0  false
print(collectgarbage(), collectgarbage("isrunning"), collectgarbage("restart"), collectgarbage("isrunning"))
--> 0  false  0  true
collectgarbage("incremental")
print(collectgarbage("generational"), collectgarbage("generational"), collectgarbage("incremental"))
--> incremental  generational  generational
local steps = 0
repeat steps = steps + 1 until collectgarbage("step") or steps > 1e6
print(steps <= 1e6, math.type(collectgarbage("count"))) --> true  float
print(pcall(collectgarbage, "unknown")) --> false  bad argument #1 to 'collectgarbage' (invalid option 'unknown')
