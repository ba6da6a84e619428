-- 10,000 states, alive at once on eight threads, each with every library open and a little work done.

local WORK = [[
  local squares = {}
  for index = 1, 20 do squares[index] = index * index end
  return #table.concat(squares, ",")]]

assert(host.live_states(8, 1250, WORK) == 10000 * 67)
