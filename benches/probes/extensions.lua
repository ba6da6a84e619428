-- Times each Lus extension beside the plain Lua that it replaces. Needs the `mixed` dialect.
-- Prints one line a pair: its name, then nanoseconds for the extension and for plain Lua.

local function nanoseconds(count, expected, loop)
  local best = math.huge
  for _ = 1, 5 do
    local start = os.clock()
    assert(loop(count) == expected)
    best = math.min(best, os.clock() - start)
  end
  return best / count * 1e9
end

local function compare(name, count, expected, extension, plain)
  print(name, nanoseconds(count, expected, extension), nanoseconds(count, expected, plain))
end

local function compare_protection(name, count, expected, callee)
  -- Loaded afresh, so that each pair's call sites see one callee.
  local with_catch, with_pcall = assert(load [[
    local callee = ...
    return function(count)
      local passed = 0
      for index = 1, count do
        local ok = catch callee(index)
        if ok then passed = passed + 1 end
      end
      return passed
    end, function(count)
      local passed = 0
      for index = 1, count do
        local ok = pcall(callee, index)
        if ok then passed = passed + 1 end
      end
      return passed
    end]])(callee)
  compare(name, count, expected, with_catch, with_pcall)
end

local problem = {}
compare_protection("`catch f()` and `pcall(f)`, returning", 2000000, 2000000, function(n) return n end)
compare_protection("`catch f()` and `pcall(f)`, failing", 500000, 0, function() error(problem) end)

local names, fields = {}, {}
for index = 1, 1000 do
  names[index] = "member" .. index
  fields[names[index]] = index
end
local family = assert(load("return enum " .. table.concat(names, ", ") .. " end"))()

local INDEXING = [[
  local subject = ...
  return function(count)
    local different = 0
    for _ = 1, count do
      if subject.member17 ~= subject.member983 then different = different + 1 end
    end
    return different
  end]]
compare("two members of an enum of 1,000, and two fields", 4000000, 4000000,
  assert(load(INDEXING))(family), assert(load(INDEXING))(fields))
