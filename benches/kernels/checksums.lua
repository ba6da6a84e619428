-- 64-bit integers and bitwise operators: CRC-32, FNV-1a, xorshift and Base64.
-- runs on: 5.4 5.5

local crc_table = {}
for byte = 0, 255 do
  local value = byte
  for _ = 1, 8 do value = value & 1 == 1 and 0xEDB88320 ~ (value >> 1) or value >> 1 end
  crc_table[byte] = value
end

local function crc32(text)
  local crc = 0xFFFFFFFF
  for index = 1, #text do crc = crc_table[(crc ~ text:byte(index)) & 0xFF] ~ (crc >> 8) end
  return crc ~ 0xFFFFFFFF
end

local function fnv1a(text)
  local hash = 0xCBF29CE484222325
  for index = 1, #text do hash = (hash ~ text:byte(index)) * 0x100000001B3 end
  return hash
end

local state = 88172645463325252
local function xorshift()
  state = state ~ (state << 13)
  state = state ~ (state >> 7)
  state = state ~ (state << 17)
  return state
end

local ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
local function base64(text)
  local out = {}
  for index = 1, #text - 2, 3 do
    local a, b, c = text:byte(index, index + 2)
    local bits = a << 16 | b << 8 | c
    out[#out + 1] = string.char(ALPHABET:byte(bits // 262144 + 1), ALPHABET:byte((bits >> 12 & 63) + 1),
      ALPHABET:byte((bits >> 6 & 63) + 1), ALPHABET:byte((bits & 63) + 1))
  end
  return table.concat(out)
end

assert(crc32("123456789") == 0xCBF43926 and base64("Man") == "TWFu")
local result = 0
for _ = 1, 60 do
  local words = {}
  for index = 1, 3000 do words[index] = string.pack("<i8", xorshift()) end
  local block = table.concat(words)
  result = result ~ crc32(block) ~ fnv1a(base64(block))
end
assert(result == 2404810476234897267, result)
