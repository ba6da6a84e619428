-- A built-in gives the same first result, or the same error, however many results are wanted.

local function list() return { 10, 20, 30 } end
local calls = {
  { assert, 1, 2 }, { assert, false, "no" }, { select, 2, "a", "b", "c" }, { select, 5, "a" },
  { select, -2, "a", "b", "c" }, { next, list }, { next, list, 3 }, { next, list, "absent" },
  { math.modf, -2.5 }, { math.modf, 1e300 }, { string.byte, "abc", 2, 3 }, { string.byte, "" },
  { string.find, "hello", "l+" }, { string.find, "hello", "l", -1 }, { string.find, "a.b", ".", 1, true },
  { string.find, "a", "", 3 }, { string.find, "a", "(a)(" }, { string.match, "k=v", "(%w)=(%w)" },
  { string.match, "k", "(k)(" }, { string.match, "k", "()" }, { string.match, 12, 2 },
  { string.format, "%5s|%-4d|%.1f%%", "a", 2.0, 3 }, { string.format, "%5s", "a\0" },
  { string.format, "%d", 1.5 }, { string.format, "%d %d", 1 }, { string.rep, "ab", 3 },
  { string.rep, "", 1 << 8 }, { string.char, 65, 256 }, { string.upper, "a\xe9z" },
  { table.insert, list, 2, 15 }, { table.insert, list, 5, 0 }, { table.remove, list, 1 },
  { table.remove, list, 4 }, { table.remove, list, 5 }, { tonumber, "ff", 16 }, { tonumber, "1", 99 },
}

local function outcome(call, how)
  local arguments = { table.unpack(call, 2) }
  if arguments[1] == list then arguments[1] = list() end
  local succeeded, result = pcall(how, call[1], arguments)
  local contents = type(arguments[1]) == "table" and table.concat(arguments[1], ",") or ""
  return ("%s %s %s"):format(succeeded, (tostring(result):gsub("^.-:%d+: ", ""):gsub(" to '.-'", "")), contents)
end

local function one(f, arguments) local first = f(table.unpack(arguments)) return first end
local function two(f, arguments) local first, _ = f(table.unpack(arguments)) return first end
local function through_c(f, arguments)
  local succeeded, first = pcall(f, table.unpack(arguments))
  return succeeded and first or not succeeded and error(first, 0) or nil
end

local agreeing = 0
for _ = 1, 3 do
  for index, call in ipairs(calls) do
    local expected = outcome(call, through_c)
    if outcome(call, one) == expected and outcome(call, two) == expected then
      agreeing = agreeing + 1
    else
      print(index, expected)
    end
  end
end
print(agreeing) --> 108
