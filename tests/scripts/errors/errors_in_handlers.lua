-- heavy
local depth = 0
print(xpcall(error, function(message) --> false  again!!
  depth = depth + 1
  if depth < 3 then error(message .. "!", 0) end
  return message
end, "again"))
local ok, message = xpcall(error, error, "for ever")
print(ok, type(message)) --> false  string
print(xpcall(error, function(m) return select(2, pcall(error, m .. " caught")) end, "nested")) --> false  nested caught
local function recurse() return 1 + recurse() end
print(xpcall(recurse, recurse)) --> false  error in error handling
print(coroutine.wrap(function() return (xpcall(error, coroutine.yield)) end)()) --> false
print(pcall(string.rep, "usable", 1)) --> true  usable
