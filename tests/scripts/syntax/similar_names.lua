-- Names that share their start, their end or a keyword's letters stay apart, however many there are.
local names = { "a", "aa", "abcdefgh", "abcdefghi", "bcdefghi", "abcdefg_", "en", "ends", "functio", "function_" }
for index = 1, 200 do names[#names + 1] = ("n"):rep(index % 9) .. "_" .. index end
local source = { "local t = {}" }
for pass = 1, 2 do
  for index, name in ipairs(names) do
    source[#source + 1] = ("t.%s = (t.%s or 0) + %d"):format(name, name, index * pass)
  end
end
local t, right = load(table.concat(source, "\n") .. " return t")(), 0
for index, name in ipairs(names) do right = right + (t[name] == 3 * index and 1 or 0) end
print(right) --> 210
