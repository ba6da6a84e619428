-- The source of `plain-5.4.luac` and `plain-5.5.luac`, which the reference compiled.
local LIMIT <const> = 3
local long = "a string that is longer than any short string can be"

local function sum(first, ...)
  local total = first
  for _, value in ipairs { ... } do total = total + value * 2.5 - 1 end
  return total, select("#", ...)
end

local log = {}
function log:add(item) self[#self + 1] = tostring(item) end
for index = LIMIT, 1, -1 do
  local guard <close> = setmetatable({}, { __close = function() log:add(-index) end })
  if index == 2 then goto continue end
  log:add(index << 40 | 0x7fffffff00 > 100 and not guard.absent)
  ::continue::
end
log.flag, log.none, log[1] = true, nil, log[1] .. "!"
return table.concat(log, " "), #long, sum(1, 2, 3)
