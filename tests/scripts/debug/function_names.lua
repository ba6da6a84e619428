local function name() local info = debug.getinfo(1, "n") return info.namewhat .. "/" .. tostring(info.name) end
Global = name
local object = setmetatable({ member = name }, { __add = name, __index = name, __concat = name, __len = name })
print(name(), Global(), object.member(), object:member(), (function() return (name()) end)(), select(2, pcall(name)))
--> local/name  global/Global  field/member  method/member  upvalue/name  /nil
print(object + 1, object.absent, object .. "", #object)
--> metamethod/add  metamethod/index  metamethod/concat  metamethod/len
for result in name do print(result) break end --> for iterator/for iterator
