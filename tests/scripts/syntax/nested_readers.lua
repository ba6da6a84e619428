-- heavy
-- A reader that loads, from deep inside a parse, shares the limit on nesting.
local innermost
local function recurse(opening)
  local pieces = { "return " .. opening, false, "1" }
  local _, message = load(function()
    local piece = table.remove(pieces, 1)
    if piece == false then recurse(opening) end
    return piece or piece == false and " " or nil
  end)
  innermost = innermost or message
end
for _, opening in ipairs { "", ("("):rep(150), ("{"):rep(20) } do
  innermost = nil
  recurse(opening)
  print(innermost:match "C stack overflow")
end
--> C stack overflow
--> C stack overflow
--> C stack overflow
