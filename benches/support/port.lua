-- Rewrites the libraries named as arguments, in place, so that Lua 5.5 compiles them.
-- 5.5 forbids assigning to a loop's first variable; such a loop gets a local of that name.

local function shadow(lines, from, name)
  for number = from, 1, -1 do
    local line, count = lines[number]:gsub("(%f[%w]for%s+" .. name .. "%f[^%w_].-%f[%w]do%f[^%w_])",
      "%1 local " .. name .. " = " .. name .. ";", 1)
    if count > 0 and not lines[number]:find("local " .. name .. " = " .. name .. ";", 1, true) then
      lines[number] = line
      return
    end
  end
  error("no loop declares " .. name)
end

for _, path in ipairs(arg) do
  local lines = {}
  for line in io.lines(path, "L") do lines[#lines + 1] = line end
  while true do
    local _, problem = load(table.concat(lines), "=")
    local line, name = (problem or ""):match(":(%d+): attempt to assign to const variable '([%w_]+)'")
    if not line then break end
    shadow(lines, tonumber(line), name)
  end
  assert(assert(io.open(path, "w")):write(table.concat(lines))):close()
end
