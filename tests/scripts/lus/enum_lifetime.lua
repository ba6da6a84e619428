-- dialect: mixed
local watch = setmetatable({}, { __mode = "k" })
local function count()
  collectgarbage()
  local n = 0
  for _ in pairs(watch) do n = n + 1 end
  return n
end

-- Any member keeps the whole family, after the function that made it is gone.
local member = load "return (enum up, down end).down" ()
watch[member.up] = true
print(count(), member.up, member[2] == member) --> 1  enum: up  true
member = nil
print(count()) --> 0

-- So does the function.
local chunk = load "return enum only end"
watch[chunk()] = true
print(count(), watch[chunk()]) --> 1  true
chunk = nil
print(count()) --> 0

local function families()
  return enum a, b end, (function() return enum c, a_member_whose_name_is_longer_than_a_short_string end end)()
end
for _, strip in ipairs { false, true } do
  local first, second = load(string.dump(families, strip))()
  print(first.b, tonumber(second.a_member_whose_name_is_longer_than_a_short_string), first == families())
end
--> enum: b  2  false
--> enum: b  2  false

local names = {}
for i = 1, 1000 do names[i] = "m" .. i end
local large = load("local e = enum " .. table.concat(names, ", ") .. " end return e")()
print(large[1000], tonumber(large.m777)) --> enum: m1000  777
