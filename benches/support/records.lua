-- The data that the serialisation programs write and read back.

local records = {}

function records.make(count)
  local list = {}
  for id = 1, count do
    list[id] = {
      id = id,
      name = "Customer \"" .. id .. "\"",
      active = id % 3 == 0,
      balance = id * 1.25 + 0.125,
      address = { street = id .. " Long Road\nFlat 2", zone = id % 40 },
      orders = { id, id * 2, id * 3, id * 1000 },
    }
  end
  return list
end

function records.check(copy, original)
  assert(#copy == #original)
  for index, record in ipairs(original) do
    local other = copy[index]
    assert(other.name == record.name and other.balance == record.balance and other.active == record.active)
    assert(other.address.street == record.address.street and other.orders[4] == record.orders[4])
  end
end

return records
