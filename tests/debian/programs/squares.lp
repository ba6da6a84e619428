% The second function fails, which ends grounding with a traceback.
#script (lua)
local clingo = require "clingo"

function squares(count)
  local list = {}
  for i = 1, count.number do list[i] = clingo.Function("square", { clingo.Number(i * i) }) end
  return list
end

function broken(term) return term.number .. {} end

function main(control)
  control:ground { { "base", {} } }
  control:ground { { "failing", {} } }
end
#end.

fact(@squares(200)).
#program failing.
never(@broken(1)).
