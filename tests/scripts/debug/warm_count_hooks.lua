-- A count hook fires at exactly the instructions that it should, also in code that is warm.
local object = setmetatable({}, {
  __index = function(_, key) return key end,
  __add = function() return 1 end,
  __lt = function() return true end,
  __call = function(_, ...) return ... end,
  __close = function() end,
})

local function depth(n) return n == 0 and 0 or 1 + depth(n - 1) end
local function spread(...) return select("#", ...), ... end
local function hand_on(x)
  local function get() return x end
  return get()
end

local function built_in(x) return tostring(x) end
local function framed(x) return table.unpack({ x }) end

local jobs = {
  calls = function() return depth(3), spread(1, 2), hand_on(1), object(1), built_in(1), framed(1) end,
  loops = function()
    local n = 0
    repeat n = n + 1 until n > 2
    while n < 6 do
      n = n + 1
      if n == 4 then n = n + 1 end
    end
    for _ in pairs({ 1, x = 2 }) do end
    for _ in ipairs({ 1, 2 }) do end
    for _ in function(_, last) return not last or nil end do end
  end,
  metamethods = function()
    local first <close>, _ = object, 1
    do
      local second <close> = object
      local third <close> = object
    end
    return object.x, object + 1, object < object, "1" + 1
  end,
  errors = function() return pcall(error), pcall(depth, 1), xpcall(depth, type), xpcall(depth, type, 1) end,
}

-- How often the hook fires, and a digest of the lines where it does.
local function sample(job, period)
  local lines, count = {}, 0
  local thread = coroutine.create(function()
    for _ = 1, 12 do job() end
  end)
  debug.sethook(thread, function()
    count = count + 1
    lines[count] = debug.getinfo(2, "l").currentline
  end, "", period)
  assert(coroutine.resume(thread))
  local digest = 0
  for _, line in ipairs(lines) do digest = (digest * 31 + line) % 1000003 end
  return count, digest
end

print(sample(jobs.calls, 23)) --> 79  492217
print(sample(jobs.loops, 23)) --> 61  372622
print(sample(jobs.metamethods, 23)) --> 36  307495
print(sample(jobs.errors, 23)) --> 52  367732

-- A hook that is set, changed or removed in a callee holds for its callers at once.
local events = 0
local function note() events = events + 1 end
local function switch(...) debug.sethook(...) end
local function work(...)
  switch(...)
  local sum = 0
  for i = 1, 100 do sum = sum + i end
  return sum
end
for _ = 1, 300 do work() end
for _ = 1, 20 do work(note, "", 50) end
print(events) --> 80
events = 0
work(note, "l")
work()
print(events > 100) --> true

-- Nothing follows a tail call of a built-in.
local function last()
  return tostring(
    1
  )
end
local offsets = {}
debug.sethook(function(_, line)
  local running = debug.getinfo(2, "fS")
  if running.func == last then offsets[#offsets + 1] = line - running.linedefined end
end, "l")
last()
debug.sethook()
print(table.concat(offsets, " ")) --> 1 3 1
