-- Loading a table literal of 50 MB, fed piece by piece so that the text itself takes no memory.
-- runs on: 5.4 5.5

local bytes, rows, finished = 0, 0, false
local function reader()
  if finished then return nil end
  if bytes == 0 then
    bytes = 8
    return "return {"
  end
  if bytes >= 50 * 1024 * 1024 then
    finished = true
    return "}"
  end
  rows = rows + 1
  local row = ('{ id = %d, name = "row number %d", weight = %d.5, tags = { "stock", "shelf %d" }, sold = false },\n')
    :format(rows, rows, rows % 5000, rows % 100)
  bytes = bytes + #row
  return row
end

local data = assert(load(reader, "=literal"))()
assert(#data == rows and data[rows].name == "row number " .. rows)
