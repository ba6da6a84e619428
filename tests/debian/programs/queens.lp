% Grounding calls these Lua functions, and the script drives the solver.
#script (lua)
local clingo = require "clingo"

function diagonal(row, column, sign)
  return clingo.Number(row.number + sign.number * column.number)
end

function main(control)
  control:ground { { "base", {} } }
  control.configuration.solve.models = 0
  local solutions = {}
  control:solve { on_model = function(model)
    local columns = {}
    for _, queen in ipairs(model:symbols { shown = true }) do
      columns[queen.arguments[1].number] = queen.arguments[2].number
    end
    solutions[#solutions + 1] = table.concat(columns)
  end }
  table.sort(solutions)
  print(#solutions, table.concat(solutions, " "))
  print(pcall(clingo.Number, "one"))
  print(pcall(control.ground, control, 1))
end
#end.

{ queen(R, 1..7) } = 1 :- R = 1..7.
:- C = 1..7, not { queen(R, C) } = 1.
on(R, C, S, @diagonal(R, C, S)) :- queen(R, C), S = (-1; 1).
:- on(R, _, S, D), on(Q, _, S, D), R < Q.
#show queen/2.
