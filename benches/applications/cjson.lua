-- lua-cjson encodes and decodes a list of records: work bound by the C API.
-- runs on: 5.4 LuaJIT

local cjson = require "cjson"
local records = require "support.records"

local data = records.make(500)
for _ = 1, 130 do records.check(cjson.decode(cjson.encode(data)), data) end
