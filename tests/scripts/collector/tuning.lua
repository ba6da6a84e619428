-- only: 5.4
print(collectgarbage("setpause", 160), collectgarbage("setpause", 200)) --> 200  160
print(collectgarbage("setstepmul", 400), collectgarbage("setstepmul", 100)) --> 100  400
collectgarbage("incremental", 120, 300, 10)
print(collectgarbage("setpause", 200), collectgarbage("generational", 10, 50)) --> 120  incremental
