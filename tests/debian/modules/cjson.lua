-- Encoding and decoding, light userdata as null, and errors raised deep in C recursion.
local cjson, safe = require "cjson", require "cjson.safe"

local records = {}
for i = 1, 5000 do
  records[i] = { id = i, name = "item \"" .. i .. "\" \u{e9}", tags = { i / 8, i % 2 == 0, cjson.null } }
end
local text = cjson.encode(records)
local copy = cjson.decode(text)
for i, record in ipairs(records) do
  assert(copy[i].id == i and copy[i].name == record.name and copy[i].tags[1] == i / 8)
  assert(copy[i].tags[2] == record.tags[2] and copy[i].tags[3] == cjson.null)
end
print(#text, #copy, math.type(copy[1].id))
print(cjson.encode { 1, nil, 3.25, {}, "\0/\n" }, cjson.decode '"\\ud83d\\ude00"')

local cycle = {}
cycle[1] = cycle
for _, value in ipairs { cycle, print, { [1] = 1, [1000] = 2 }, { [true] = 1 }, math.huge } do
  print(pcall(cjson.encode, value))
end
for _, broken in ipairs { "", "[1,", '{"a" 1}', ("["):rep(2000), '"\\x"' } do
  print(pcall(cjson.decode, broken))
  print(safe.decode(broken))
end
local private = cjson.new()
private.encode_number_precision(3)
print(private.encode(math.pi), cjson.encode(math.pi), pcall(private.encode_max_depth, -1))
