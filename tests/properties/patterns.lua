-- Random patterns, well formed or not, through find, match, gmatch and gsub.

local cases = require "cases"

local LETTERS = { "a", "a", "a", "b", "b", "ab", "A", "1", " ", "(", ")", "-", ".", "]", "\0", "\xE9" }
local SINGLES = { "a", "a", "b", ".", ".", "%a", "%d", "%s", "%W", "%p", "%.", "%(", "[ab]", "[^a]", "[a-b1]", "[]%d-]", "[%z\xE9]", "\0" }
local SPECIALS = { "()", "%b()", "%bab", "%f[a]", "%f[%A]", "%1", "%2" }
local STRAYS = { "(", ")", "%", "[", "[^", "]", "^", "$", "*", "-", "%f", "%b" }
local REPLACEMENTS = { "x", "%0", "%1", "%2", "%%", "-", "%" }

local function sequence(depth)
  local items = {}
  for index = 1, math.random(3) do
    local choice = math.random(30)
    if choice == 1 then
      items[index] = cases.pick(STRAYS)
    elseif choice <= 4 then
      items[index] = cases.pick(SPECIALS)
    elseif choice <= 10 and depth < 2 then
      items[index] = "(" .. sequence(depth + 1) .. ")"
    else
      items[index] = cases.pick(SINGLES) .. cases.pick { "", "", "*", "+", "-", "?" }
    end
  end
  return table.concat(items)
end

local function all_matches(subject, pattern, start)
  local found = {}
  for first, second in subject:gmatch(pattern, start) do found[#found + 1] = cases.show(first, second) end
  return table.concat(found, ";")
end

for _ = 1, 4000 do
  local pattern = cases.pick { "", "", "", "^" } .. sequence(0) .. cases.pick { "", "", "", "$" }
  local subject, start = cases.join(LETTERS, 12), cases.pick { 1, 1, math.random(-14, 14) }
  local replacement = cases.pick { cases.join(REPLACEMENTS, 3), { a = 1, b = false, "first" }, cases.show }
  print(cases.show(subject, pattern, start),
    cases.show(pcall(string.find, subject, pattern, start)),
    cases.show(pcall(string.match, subject, pattern, start)),
    cases.show(pcall(all_matches, subject, pattern, start)),
    cases.show(pcall(string.gsub, subject, pattern, replacement, cases.pick { 99, 99, 1 })))

  local needle = cases.join(LETTERS, 2)
  assert(subject:find(needle, start, true) == subject:find(needle:gsub("%W", "%%%0"), start))
  local valid, same = pcall(string.gsub, subject, pattern, "%0")
  assert(not valid or same == subject)
end
