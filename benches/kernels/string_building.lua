-- Reports built with concatenation, string.format and table.concat.

local function pad(text, width)
  return text .. string.rep(" ", width - #text)
end

local products, result = { "anvil", "rope", "lantern", "compass", "tent" }, 0
for page = 1, 2500 do
  local lines = {}
  for row = 1, 100 do
    local name = products[(page + row) % #products + 1]
    local label = name:sub(1, 1):upper() .. name:sub(2) .. " #" .. row
    lines[#lines + 1] = "<tr><td>" .. pad(label, 14) .. "</td>"
    lines[#lines + 1] = string.format("<td>%5d</td><td>%.2f</td><td>%s</td></tr>", page * row, row / 4, name)
  end
  local footer = ""
  for column = 1, 30 do footer = footer .. tostring(column) .. "," end
  local text = table.concat(lines, "\n") .. footer:reverse()
  result = result + #text + text:byte(page)
end
assert(result == 19446291, result)
