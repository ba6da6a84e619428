local function all(...)
  local found = {}
  for first, second in string.gmatch(...) do found[#found + 1] = first .. (second or "") end
  return table.concat(found, "|")
end
print(all("one two", "%a+"), all("a=1, b=2", "(%a)=(%d)"), all("abc", ""), all("a,,b", "[^,]*"))
--> one|two  a1|b2  |||  a||b
print(all("abc", "()"), all("abcd", ".", 3), all("abcd", ".", -1), all("^a", "^a")) --> 1|2|3|4  c|d  d  ^a
local step = ("x"):gmatch(".")
print(step(), step(), step()) --> x  nil
