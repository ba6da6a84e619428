-- What the property scripts share: seeded choices, and a line of output for each case.

math.randomseed((assert(math.tointeger(arg[1]), "the argument is a seed")))

local cases = {}

function cases.pick(list) return list[math.random(#list)] end

-- Up to `limit` random items of the list, joined.
function cases.join(list, limit)
  local items = {}
  for index = 1, math.random(0, limit) do items[index] = cases.pick(list) end
  return table.concat(items)
end

local EDGES = { 0, 1 << 7, 1 << 8, 1 << 15, 1 << 16, 1 << 31, 1 << 32, 1 << 53, 63, math.maxinteger }
local FLOATS = { 0.0, -0.0, 0.5, 1 / 0, -1 / 0, 0 / 0, 2.0 ^ 63, -2.0 ^ 63, 1e308, 5e-324, 1e15, 1e16 }

-- An integer or a float, often one at the edge of some range.
function cases.number()
  local edge = (cases.pick(EDGES) + math.random(-2, 2)) * cases.pick { 1, -1 }
  return cases.pick {
    edge, edge + 0.0, math.random(-9, 9), math.random(-40, 40) / 4, math.random(0),
    cases.pick(FLOATS), (math.random() - 0.5) * 10.0 ^ math.random(-20, 20),
    (string.unpack("d", string.pack("j", math.random(0)))),
  }
end

-- Source text for the value; exact for numbers, and the same for every NaN.
function cases.literal(value) return (("%q"):format(value):gsub("\n", "n")) end

function cases.show(...)
  local values = table.pack(...)
  for index = 1, values.n do values[index] = cases.literal(values[index]) end
  return table.concat(values, " ")
end

return cases
