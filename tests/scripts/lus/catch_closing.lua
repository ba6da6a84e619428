-- dialect: mixed
local function closer(name)
  return setmetatable({}, { __close = function(_, reason) print("close", name, reason) end })
end

local get
local function fails()
  local captured = "kept"
  get = function() return captured end
  local first <close> = closer "first"
  local second <close> = closer "second"
  error("why", 0)
end
do
  local outer <close> = closer "outer"
  local count = 0
  local function bump() count = count + 1 end
  print(catch fails())
  --> close  second  why
  --> close  first  why
  --> false  why
  print(select("#", table.unpack({}, 1, 20)), get()) --> 20  kept
  -- The function's own variables stay open.
  bump()
  print(count) --> 1
end --> close  outer  nil

local function replaces()
  local _ <close> = setmetatable({}, { __close = function() error("second", 0) end })
  error("first", 0)
end
print(catch replaces()) --> false  second

local function iterates()
  for _ in next, { 1 }, nil, closer "loop" do error("inside", 0) end
end
print(catch iterates())
--> close  loop  inside
--> false  inside
