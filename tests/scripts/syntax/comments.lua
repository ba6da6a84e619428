print(1 --[[ inside ]] + --[==[ ]] ]==] 2)
--> 3
--[ not long
print(3) --[=[
--> 3
print(4)
]=]
print(load("return 5 --")(), load("--[[\n]] return 6")(), load(";;; return 7;")())
--> 5  6  7
