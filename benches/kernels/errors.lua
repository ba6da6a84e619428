-- Validation under pcall and xpcall, with string and table errors raised from some depth.

local function check_range(value, low, high)
  if value < low or value > high then error({ code = 3, value = value }) end
  return value
end

local function validate(request)
  assert(request.name, "name is missing")
  if request.age % 13 == 0 then error("unlucky age") end
  return check_range(request.age, 18, 90) + request.address.floor
end

local function wrap_error(problem) return { code = 1, cause = problem } end

local requests = {}
for index = 1, 100 do
  requests[index] = {
    name = index % 11 ~= 0 and "guest" or nil,
    age = index,
    address = index % 29 ~= 0 and { floor = index % 4 } or nil,
  }
end

local result = 0
for _ = 1, 7000 do
  for _, request in ipairs(requests) do
    local ok, outcome = pcall(validate, request)
    if ok then
      result = result + outcome
    else
      result = result + (type(outcome) == "table" and outcome.code or 2)
    end
    ok, outcome = xpcall(validate, wrap_error, request)
    if not ok then result = result + outcome.code end
  end
end
assert(result == 23513000, result)
