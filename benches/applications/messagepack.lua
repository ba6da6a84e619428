-- lua-MessagePack packs and unpacks a list of records.
-- runs on: 5.4 5.5

local messagepack = require "MessagePack"
local records = require "support.records"

local data = records.make(500)
for _ = 1, 30 do records.check(messagepack.unpack(messagepack.pack(data)), data) end
