-- Numbers to text and to bytes, and back; and text that is nearly a number.

local cases = require "cases"

local FRAGMENTS = { "0", "1", "9", "00", "12345678", ".", "e", "E", "-", "+", "0x", "f", "p", " ", "\t", "n", "308" }
local FLAGS = { "-", "+", " ", "#", "0" }

for _ = 1, 3000 do
  local number = cases.number()
  if number == number then
    assert(load("return " .. cases.literal(number))() == number)
    local format = "%" .. cases.join(FLAGS, 2) .. cases.pick { "", "", "3", "24" }
      .. cases.pick { "", "", ".", ".0", ".3", ".17" } .. cases.pick { "d", "i", "u", "x", "X", "o", "e", "f", "g", "G", "a", "s" }
    print(cases.literal(number), number, format, cases.show(pcall(string.format, format, number)))

    local layout = cases.pick { "<", ">" } .. cases.pick { "i" .. math.random(16), "I" .. math.random(16), "f", "d" }
    local packed, bytes = pcall(string.pack, layout, number)
    print(layout, packed and cases.show(string.unpack(layout, bytes)), cases.show(bytes))
  end

  local text, base = cases.join(FRAGMENTS, 5), math.random(2, 36)
  local literal, problem = load("return 0 + " .. text:gsub("^[%a%s]+", ""), "=case", "t", {})
  print(cases.show(text, tonumber(text), base, tonumber(text, base)), problem or cases.show(pcall(literal)))
end
