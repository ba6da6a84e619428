-- dialect: mixed
local function reason(ok, message) return ok or (message:gsub("^.-:%d+: ", "")) end
local color = enum red, green, blue end

print(type(color), tonumber(color), tostring(color)) --> enum  1  enum: red
print(color.green, color[2], color[2.0], color.blue.red, color["blue"])
--> enum: green  enum: green  enum: green  enum: red  enum: blue
print(tonumber(color.blue), math.type(tonumber(color)), ("%s"):format(color)) --> 3  integer  enum: red
print(reason(catch color.x)) --> enum has no member 'x'
print(reason(catch color["2"])) --> enum has no member '2'
print(reason(catch color[4])) --> enum index 4 out of range
print(reason(catch color[0])) --> enum index 0 out of range
print((catch color[1.5]), (catch color[true]), (catch color[nil])) --> false  false  false

local long = enum short, a_member_whose_name_is_longer_than_a_short_string end
print(tonumber(long.a_member_whose_name_is_longer_than_a_short_string)) --> 2
print(tonumber(long["a_member_whose_name_is_longer_" .. ("than_a_short_string"):lower()])) --> 2

-- One family for each occurrence and each load.
local function family() return enum red, green, blue end end
print(family() == family(), family() == color, enum a end == enum a end) --> true  false  false
local function maker() return function() return enum a end end end
print(maker()() == maker()()) --> true
local chunk = load "return enum a end"
print(chunk() == chunk(), chunk() == load "return enum a end" ()) --> true  false

print(color.green == color[2], color ~= color.green, color == 1, rawequal(color, color.red))
--> true  true  false  true
local names = { [color.red] = "r", [color.green] = "g", [family()] = "other", "one" }
print(names[color[1]], names[color.blue.green], names[color.blue], names[1]) --> r  g  nil  one

print(color < color.green, color.blue <= color.green, color <= color, color.blue > color)
--> true  false  true  true
local order = { color.blue, color.red, color.green }
table.sort(order)
print(table.unpack(order)) --> enum: red  enum: green  enum: blue
print((catch color < family()), (catch color >= family()), (catch color < 2)) --> false  false  false
print(reason(catch color + 1)) --> attempt to perform arithmetic on a enum value (local 'color')
print(reason(catch color .. "")) --> attempt to concatenate a enum value (local 'color')
print((catch 0 or -color), (catch 1 and -color), (catch color | 1), (catch #color), (catch color()))
--> true  false  false  false  false
print((pcall(function() color.red = 1 end)), (pcall(function() color.new = 1 end))) --> false  false
print(not color, color and "truthy") --> false  truthy

local function check(text) print(select(2, load(text, "@s.lus"))) end
check "return enum end" --> s.lus:1: <name> expected near 'end'
check "return enum a, end" --> s.lus:1: <name> expected near 'end'
check "return enum a b end" --> s.lus:1: 'end' expected near 'b'
check "return enum a,\nb" --> s.lus:2: 'end' expected (to close 'enum' at line 1) near <eof>
check "return enum a, b, a end" --> s.lus:1: enum member 'a' already defined
