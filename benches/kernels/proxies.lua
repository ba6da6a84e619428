-- Observed and defaulted tables: __index, __newindex, __call, __eq and __lt as functions.

local function observed(target, on_change)
  return setmetatable({}, {
    __index = function(_, key) return target[key] end,
    __newindex = function(_, key, value)
      if target[key] ~= value then on_change(key) end
      target[key] = value
    end,
  })
end

local function memoized(compute)
  return setmetatable({}, {
    __index = function(cache, key)
      local value = compute(key)
      cache[key] = value
      return value
    end,
    __call = function(cache, key) return cache[key] end,
  })
end

local Version = {
  __eq = function(a, b) return a.major == b.major and a.minor == b.minor end,
  __lt = function(a, b) return a.major < b.major or (a.major == b.major and a.minor < b.minor) end,
}

local result = 0
local settings = observed({ width = 0, height = 0 }, function(key) result = result + #key end)
local version_of = memoized(function(n)
  return setmetatable({ major = n % 5, minor = n % 7 }, Version)
end)
for step = 1, 900000 do
  settings.width = step % 3
  settings.height = settings.width % 2
  local left, right = version_of(step % 101), version_of(step % 37)
  if left == right then
    result = result + 2
  elseif left < right then
    result = result + 1
  end
end
assert(result == 8575663, result)
