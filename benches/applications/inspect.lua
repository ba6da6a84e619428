-- inspect.lua prints a list of records, which is then read back as Lua.

local inspect = require "inspect"
local records = require "support.records"

local data = records.make(500)
for _ = 1, 18 do records.check(assert(load("return " .. inspect(data)))(), data) end
