-- Grammars, every kind of capture, and the stacks that LPeg grows through the allocator.
local lpeg, re = require "lpeg", require "re"
local P, R, S, V, C, Ct, Cs = lpeg.P, lpeg.R, lpeg.S, lpeg.V, lpeg.C, lpeg.Ct, lpeg.Cs

local function apply(a, operator, b)
  return load("local a, b = ... return a " .. operator .. " b")(a, b)
end
local calculator = P {
  lpeg.Cf(V "term" * lpeg.Cg(C(S "+-") * V "term") ^ 0, apply),
  term = lpeg.Cf(V "factor" * lpeg.Cg(C(S "*/") * V "factor") ^ 0, apply),
  factor = R "09" ^ 1 / tonumber + "(" * V(1) * ")",
} * -1
print(calculator:match "2*(3+4)-10/4", calculator:match "2*(3+")

local field = '"' * Cs((P(1) - '"' + P '""' / '"') ^ 0) * '"' + C((1 - S ',\n') ^ 0)
local rows = Ct((Ct(field * ("," * field) ^ 0) * "\n") ^ 0):match(('a,"b,""c""",\n'):rep(20000))
print(#rows, table.unpack(rows[#rows]))
print(#Cs((R "az" / string.upper + P " " / { [" "] = "__" }) ^ 0):match(("word "):rep(50000)))
print(re.gsub("hello world", "[aeiou]", "<%0>"), re.match("k=v", "{| {:key: %a :} '=' {%a} |}").key)

local even = lpeg.Cmt(R "09" ^ 1, function(_, _, digits)
  collectgarbage "step"
  return digits % 2 == 0, digits // 2
end)
print((((even + R "09" ^ 1) * P " " ^ -1) ^ 0):match "1 2 33 44")

local nested = P { "(" * V(1) ^ -1 * ")" }
local deep = ("("):rep(5000) .. (")"):rep(5000)
print(pcall(nested.match, nested, deep))
lpeg.setmaxstack(20000)
print(nested:match(deep))
print(pcall(P, { V "missing" }))
print(pcall(P, { V(1) * "a" }))
print(pcall(lpeg.match, P(1) / function() error("in a capture", 0) end, "x"))
print(pcall(re.compile, "'unfinished"))
