-- LZW compression and back: short strings as keys, made a character at a time.

local function compress(text)
  local codes, next_code, output, word = {}, 256, {}, ""
  for byte = 0, 255 do codes[string.char(byte)] = byte end
  for index = 1, #text do
    local letter = text:sub(index, index)
    if codes[word .. letter] then
      word = word .. letter
    else
      output[#output + 1] = codes[word]
      codes[word .. letter], next_code, word = next_code, next_code + 1, letter
    end
  end
  output[#output + 1] = codes[word]
  return output
end

local function expand(input)
  local words, next_code = {}, 256
  for byte = 0, 255 do words[byte] = string.char(byte) end
  local previous = words[input[1]]
  local output = { previous }
  for index = 2, #input do
    local word = words[input[index]] or previous .. previous:sub(1, 1)
    output[index] = word
    words[next_code], next_code, previous = previous .. word:sub(1, 1), next_code + 1, word
  end
  return table.concat(output)
end

local syllables, pieces, seed = { "ka", "lo", "mi ", "ren", "to ", "shu", "a", "ne. " }, {}, 3
for index = 1, 50000 do
  seed = seed * 16807 % 2147483647
  pieces[index] = syllables[seed % #syllables + 1]
end
local text = table.concat(pieces)
for _ = 1, 10 do
  local packed = compress(text)
  assert(#packed < #text / 4 and expand(packed) == text)
end
