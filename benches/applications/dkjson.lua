-- dkjson, without LPeg, encodes and decodes a list of records.

local json = require "dkjson"
local records = require "support.records"

local data = records.make(500)
for _ = 1, 14 do records.check(json.decode(json.encode(data)), data) end
