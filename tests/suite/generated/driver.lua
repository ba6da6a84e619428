-- Runs generated programs. With a file's name, it runs that program and prints all that it notes.
-- Without, it reads programs from standard input, each after a line with its length, and prints a
-- digest of each one's notes.
--
-- Nothing that a program can observe depends on addresses, the order of a hash table, the choice
-- of a border, the sign of a NaN, the collector's timing or what a built-in keeps on its stack.

local type, select, rawget, pcall, next, print = type, select, rawget, pcall, next, print
local math_type, pack, unpack = math.type, string.pack, string.unpack
local byte, find, gsub, sub, format = string.byte, string.find, string.gsub, string.sub, string.format
local getinfo, getlocal, setlocal, sethook = debug.getinfo, debug.getlocal, debug.setlocal, debug.sethook

local notes, count
local tools = {}

function tools.note(value)
  count = count + 1
  notes[count] = value
end

function tools.note_all(...)
  local values = { ... }
  for index = 1, select("#", ...) do tools.note(values[index]) end
end

-- Keeps strings short, and spells every NaN alike.
function tools.clip(text)
  if find(text, "-nan", 1, true) then text = gsub(text, "%-+nan", "nan") end
  return sub(text, 1, 48)
end

local function find_local(level, name)
  local info = getinfo(level + 1, "S")
  if not info or info.what == "C" then return nil end
  for index = 1, 250 do
    local found, value = getlocal(level + 1, index)
    if found == name then return index, value end
    if not found then return nil end
  end
end

function tools.peek(level, name)
  local _, value = find_local(level + 1, name)
  return value
end

function tools.poke(level, name, value)
  local index = find_local(level + 1, name)
  if index then setlocal(level + 1, index, value) end
end

function tools.where(level)
  local info = getinfo(level + 1, "lnt")
  if info then tools.note_all(info.currentline, info.name, info.istailcall) end
end

-- Notes the next few events; with no mask, the lines at which a count runs out.
function tools.trace(mask)
  local left = 25
  sethook(function(event, line)
    left = left - 1
    if left == 0 then sethook() end
    tools.note(line or event == "count" and getinfo(2, "l").currentline or event)
  end, mask, mask == "" and 97 or 0)
end

local function describe(value)
  local kind = type(value)
  if kind == "table" then return "table " .. format("%q", rawget(value, "id")) end
  if kind == "function" or kind == "thread" then return kind end
  return format("%q", value)
end

local function digest()
  local hash, known = count, {}
  for index = 1, count do
    local value = notes[index]
    local kind = math_type(value)
    if kind == "float" then
      value = value ~= value and 77 or unpack("j", pack("d", value)) + 1
    elseif not kind then
      local text = type(value) == "string" and value or describe(value) .. "!"
      value = known[text]
      if not value then
        value = 5381
        for position = 1, #text do value = value * 33 + byte(text, position) end
        known[text] = value
      end
    end
    hash = (hash ~ value) * 0x9E3779B97F4A7C15
    hash = hash ~ hash >> 29
  end
  return hash
end

local originals = {}
for _, library in next, { _G, math, string, table } do
  originals[library] = {}
  for name, value in next, library do originals[library][name] = value end
end

local function run(source)
  notes, count = {}, 0
  local program, problem = load(source, "=program")
  if not program then error(problem, 0) end
  if find(source, "^%-%- stripped") then program = load(string.dump(program, true)) end
  tools.note_all(pcall(program, tools))
  sethook()
  for library, members in next, originals do
    for name, value in next, library do
      if members[name] ~= value then library[name] = members[name] end
    end
  end
end

io.stdout:setvbuf "line"
if arg[1] then
  run(assert(io.open(arg[1])):read "a")
  for index = 1, count do print(describe(notes[index])) end
else
  for length in io.lines() do
    run(io.read(tonumber(length)))
    print(digest(), count)
  end
end
