-- Random programs that mix the extensions, each written twice: as it is, and in plain Lua.
--
-- Usage: extensions.lua FORM COUNT SEED, where FORM is `extended` or `plain`. Either form must
-- print the same trace. Programs of even seeds are in the dialect `lus`, the others in `mixed`.

local form, count, first_seed = arg[1], tonumber(arg[2]), tonumber(arg[3])
local random = math.random
local is_lus, families
local VARIABLES = { "a", "b", "c" }

-- A piece of program is a pair of texts. In a template, `$1` stands for the first piece.
local function fill(extended, plain, ...)
  local pieces = { ... }
  local function side(template, index)
    return (template:gsub("%$(%d)", function(number) return pieces[tonumber(number)][index] end))
  end
  return { side(extended, 1), side(plain, 2) }
end
local function both(template, ...) return fill(template, template, ...) end
local function pick(choices) return choices[random(#choices)] end

local function several(least, most, separator, make)
  local joined = both ""
  for index = 1, random(least, most) do
    joined = both(index == 1 and "$2" or "$1" .. separator .. "$2", joined, make())
  end
  return joined
end

local expression, block

local function list(least, depth)
  return several(least, 3, ", ", function() return expression(depth) end)
end

local function suffix(depth)
  local kind = random(depth > 0 and 5 or 2)
  if kind <= 2 then return both(pick { ".a", ".b", "[2]" }) end
  if kind == 3 then return both("[$1]", expression(depth - 1)) end
  return both(kind == 4 and "($1)" or ":m($1)", list(0, depth - 1))
end

local function prefix(depth)
  if depth > 0 and random(4) == 1 then return both("($1)", expression(depth - 1)) end
  return both(random(5) == 1 and pick(VARIABLES) or "object")
end

local function optional_chain(depth, ending)
  local chain = fill("$1", "local v = $1", prefix(depth))
  for _ = 1, random(3) do
    local suffixes = several(0, 2, "", function() return suffix(depth) end)
    chain = fill("$1?$2", "$1 if not v then return v end v = v$2", chain, suffixes)
  end
  return fill("$1" .. ending, "(function(...) $1" .. ending .. " return v end)(...)", chain)
end

local function catch_of(operand, depth)
  local protected = fill("$1", "function(...) return $1 end", operand)
  if is_lus and random(3) == 1 then
    local handler = both("handler(($1))", expression(depth - 1))
    return fill("catch[$2] $1", "xpcall($1, $2, ...)", protected, handler)
  end
  -- In `mixed`, these would continue a variable called `catch`.
  local needs_name = not is_lus and operand[1]:find '^[-({"]'
  return fill(needs_name and "catch pass($1)" or "catch $1", "pcall($1, ...)", protected)
end

local function operand(depth)
  local kind = random(depth > 0 and 12 or 4)
  if kind == 1 then return both(pick { "nil", "false", "true", "1", "2.5", '"b"', "..." }) end
  if kind == 2 then return both(pick(VARIABLES)) end
  if kind == 3 then return both("object$1", suffix(depth)) end
  if kind == 4 then
    families = families + 1
    return fill("enum a, b end", "family(" .. families .. ")")
  end
  if kind <= 7 then return optional_chain(depth, "") end
  if kind == 8 then return both("($1)", expression(depth - 1)) end
  if kind == 9 then return both(pick { "pass($1)", "pause($1)", "fail($1)" }, list(0, depth - 1)) end
  if kind == 10 then return both("{ a = $1, $2 }", expression(depth - 1), list(0, depth - 1)) end
  if kind == 11 then return both("{ [($1) or 1] = $2 }", expression(0), expression(depth - 1)) end
  local body = block(depth - 1)
  return both("(function(a, b, ...) local c <close> = closer() do local c $1 end end)($2)",
    body, list(0, depth - 1))
end

function expression(depth)
  local kind = depth > 0 and random(8) or 8
  if kind <= 2 then return catch_of(expression(depth - 1), depth) end
  if kind > 5 then return operand(depth) end
  local right = random(3) == 1 and catch_of(expression(depth - 1), depth) or operand(depth - 1)
  if kind == 3 then return both(pick { "not $1", "not $1", "1 == $1", "- $1" }, right) end
  local operator = pick { "and", "or", "and", "or", "+", "and 1 <", "~= 1 and" }
  return both("$1 " .. operator .. " $2", operand(depth - 1), right)
end

-- Some names, their fields in `t`, and the test that all are truthy.
local function names()
  local text = pick { "a", "b", "a, b", "c, a", "b, c, a" }
  return both(text), both((text:gsub("%a", "t.%0"))), both((text:gsub(",", " and")))
end

local function source(depth)
  return random(4) > 1 and both "object" or expression(depth)
end

-- Two times in three, a condition that declares (in plain Lua, the declarations) and its test.
local function condition(depth)
  local targets, fields, test = names()
  local kind = random(3)
  if kind == 1 then return nil end
  if kind == 2 then return fill("$1 = $2", "local $1 = $2", targets, list(1, depth)), test end
  return fill("$1 from $2", "local t = $2 local $1 = $3", targets, source(depth), fields), test
end

local function branches(depth, keyword)
  local header, test = condition(depth)
  if not test then
    test = expression(depth)
    header = fill("$1", "", test)
  end
  local rest = random(2) == 1 and branches(depth, "elseif") or fill("else $1", "$1", block(depth - 1))
  return fill(keyword .. " $1 then $3 $4", "do $1 if $2 then $3 else $4 end end",
    header, test, block(depth - 1), rest)
end

local function statement(depth)
  local targets, fields = names()
  local kind = random(depth > 0 and 13 or 9)
  if kind == 1 then return both("local $1 = $2", targets, list(1, depth + 1)) end
  if kind == 2 then return both("$1, object[$2] = $3", targets, expression(depth), list(1, depth)) end
  if kind == 3 then
    return fill("local $1 from $2", "local t = $2 local $1 = $3", targets, source(depth), fields)
  end
  if kind == 4 then
    return fill("$1 from $2", "local t = $2 $1 = $3", targets, source(depth), fields)
  end
  if kind == 5 then return catch_of(expression(depth + 1), depth + 1) end
  if kind == 6 then return optional_chain(depth, "(1)") end
  if kind == 7 then return both "keep(function() return a, b, c end)" end
  if kind <= 9 then return both("note($1)", list(1, depth + 1)) end
  if kind <= 11 then return fill("$1 end", "$1", branches(depth, "if")) end
  if kind == 12 then
    return both("for _, b in ipairs { $1 } do $2 end", list(1, depth), block(depth - 1))
  end
  local header, test
  repeat header, test = condition(depth) until test
  local body = both("if tired() then break end $1", block(depth - 1))
  return fill("while $1 do $3 end", "while true do $1 if not ($2) then break end $3 end",
    header, test, body)
end

function block(depth)
  local statements = several(1, 4, "; ", function() return statement(math.max(depth, 0)) end)
  if random(6) > 1 then return both("$1;", statements) end
  return both("$1; return $2", statements, list(0, depth))
end

-- The world in which a program runs. Everything that the program does to it goes in the trace.
local trace, ticks, kept, made

local function show(value)
  local kind = type(value)
  if kind == "string" and #value > 1 then return "<" .. (value:match "attempt to %a+" or "enum") .. ">" end
  if kind == "table" and not getmetatable(value) then
    return "{" .. show(value.a) .. " " .. show(value[1]) .. " " .. show(value[3]) .. "}"
  end
  return kind == "function" and kind or tostring(value)
end

local function note(...)
  local values = table.pack(...)
  for index = 1, values.n do values[index] = show(values[index]) end
  trace[#trace + 1] = table.concat(values, ",")
end

local object = {}
local function tick(period)
  ticks = ticks + 1
  return (ticks * 2654435761 >> 11) % period
end
local function answer()
  local choice = tick(23)
  if choice == 0 then return nil elseif choice == 1 then return false end
  return choice == 5 and ticks or object
end
setmetatable(object, {
  __index = function(_, key) note("i", key) return answer() end,
  __newindex = function(_, key, value) note("s", key, value) end,
  __call = function(_, ...) note("c", ...) return table.unpack({ answer(), 7, answer() }, 1, tick(4)) end,
  __add = function(left, right) note("+", left, right) return coroutine.yield() end,
  __lt = function(_, right) note("<", right) return answer() end,
  __tostring = function() return "object" end,
})

local function family(number)
  if not made[number] then
    local members, titles = {}, {}
    local metatable = {
      __index = function(_, key)
        local is_key = type(key) == "string" or type(key) == "number"
        return members[key] or error(is_key and "no such member" or "attempt to index")
      end,
      __tostring = function(member) return titles[member] end,
    }
    for index, name in ipairs { "a", "b" } do
      local member = setmetatable({}, metatable)
      members[index], members[name], titles[member] = member, member, "enum: " .. name
    end
    made[number] = members.a
  end
  return made[number]
end

local world = {
  object = object, note = note, family = family, pcall = pcall, xpcall = xpcall, ipairs = ipairs,
  pass = function(...) return ... end,
  fail = function(value) error(value or false, 0) end,
  pause = function(...) note("y", ...) return coroutine.yield() end,
  keep = function(getter) kept[#kept + 1] = getter end,
  tired = function() return tick(3) == 0 end,
  handler = function(tag) return function(value) note("h", tag, value) return ticks end end,
  closer = function() return setmetatable({}, { __close = function(_, value) note("x", value) end }) end,
}

for seed = first_seed, first_seed + count - 1 do
  math.randomseed(seed)
  is_lus, families = seed % 2 == 0, 0
  local program = several(4, 4, "; ", function()
    return both("note(pcall(function(...) local a, b, c = ... $1 end, object, object, false))", block(2))
  end)
  local text = program[form == "plain" and 2 or 1]
  if count == 1 then io.stderr:write(text, "\n") end
  trace, ticks, kept, made = {}, seed, {}, {}
  local chunk = assert(load(text, form ~= "plain" and is_lus and "@p.lus" or "=p", "t", world))
  if seed % 3 == 0 then chunk = assert(load(string.dump(chunk), "=p", "b", world)) end
  local thread = coroutine.create(chunk)
  repeat assert(coroutine.resume(thread, answer(), 2)) until coroutine.status(thread) == "dead"
  for _, getter in ipairs(kept) do note(getter()) end
  print(seed, table.concat(trace, " "))
end
