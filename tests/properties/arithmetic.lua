-- Every operator and math function on random numbers, as variables and as constants.

local cases = require "cases"

local OPERATORS = { "+", "-", "*", "/", "//", "%", "^", "&", "|", "~", "<<", ">>", "<", "<=", ">", ">=", "==", "~=" }
local FUNCTIONS = { "abs", "ceil", "floor", "fmod", "max", "min", "modf", "sqrt", "tointeger", "ult", "log", "atan" }

local function evaluate(expression, a, b)
  return cases.show(pcall(assert(load("local a, b = ... return " .. expression, "=case")), a, b))
end

for _ = 1, 4000 do
  local a, b, operator = cases.number(), cases.number(), cases.pick(OPERATORS)
  local left, right = "(" .. cases.literal(a) .. ")", "(" .. cases.literal(b) .. ")"
  local plain = evaluate("a " .. operator .. " b", a, b)
  print(left, operator, right, plain)
  for _, form in ipairs { left .. operator .. " b", "a " .. operator .. right, left .. operator .. right } do
    local outcome = evaluate(form, a, b)
    assert(outcome == plain or (outcome:find("^false \"") and plain:find("^false \"")), form)
  end

  local name = cases.pick(FUNCTIONS)
  print(name, evaluate("math." .. name .. "(a, b)", a, b), evaluate("-a, ~a", a))
  print("for", evaluate("(function() local n, last = 0 for i = a, b, " .. cases.literal(cases.number())
    .. " do n, last = n + 1, i if n == 5 then break end end return n, last end)()", a, b))

  if math.type(a) == "integer" and math.type(b) == "integer" and b ~= 0 then
    assert(a // b * b + a % b == a)
  end
  if a == a and b == b then assert((a < b) ~= (a >= b) and (a == b) == (a <= b and b <= a)) end
end
