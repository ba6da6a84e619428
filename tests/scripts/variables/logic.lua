local yes, no, none = 1, false, nil
print(yes and no, no and yes, none or no, no or none, none and yes or 3, not none, not 0, not not "")
--> false  false  false  nil  3  true  false  true
print(yes < 2 and "less" or "more", (no or yes) + 1, not (yes and none), (yes == 1) == true, none == no)
--> less  2  true  true  false
local function loud(value) print("saw", value) return value end
local _ = loud(false) and loud(1) or loud(nil) or loud(2) or loud(3)
--> saw  false
--> saw  nil
--> saw  2
