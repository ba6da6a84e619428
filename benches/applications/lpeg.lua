-- LPeg parses nested lists, with table, function and substitution captures.
-- runs on: 5.4 LuaJIT

local lpeg = require "lpeg"
local P, R, S, V, C, Cs, Ct = lpeg.P, lpeg.R, lpeg.S, lpeg.V, lpeg.C, lpeg.Cs, lpeg.Ct

local space = S(" \n") ^ 0
local grammar = P {
  "list",
  list = "(" * space * Ct((V "item" * space) ^ 0) * ")",
  item = R "09" ^ 1 / tonumber + C(R "az" ^ 1) + V "text" + V "list",
  text = '"' * Cs((P "\\n" / "\n" + (1 - P '"')) ^ 0) * '"' / function(text) return { text = text } end,
}

local source = "(" .. ('(define (area width height) (times width 12 "in\\nches" (plus 3 4)))\n'):rep(500) .. ")"
for _ = 1, 250 do
  local tree = grammar:match(source)
  assert(#tree == 500 and tree[500][3][3] == 12 and tree[1][3][4].text == "in\nches")
end
