-- Reading a web server's log with match, gmatch, gsub and find.

local lines = {}
for index = 1, 1000 do
  lines[index] = string.format(
    'host-%d - user%d [12/Mar/2024:%02d:%02d:07] "%s /shop/item%%20%d?colour=red&size=%d HTTP/1.1" %d %d  ',
    index % 50, index % 13, index % 24, index % 60, index % 5 == 0 and "POST" or "GET",
    index, index % 9, index % 17 == 0 and 404 or 200, index * 31 % 5000)
end
local log = table.concat(lines, "\n")

local function unescape(text)
  return (text:gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end))
end

local result = 0
for _ = 1, 55 do
  for raw in log:gmatch("[^\n]+") do
    local line = raw:match("^%s*(.-)%s*$")
    local user, time, method, target, status, size =
      line:match('^%S+ %- (%w+) (%b[]) "(%u+) (%S+) [^"]*" (%d+) (%d+)$')
    local query = target:find("?", 1, true)
    for key, value in target:sub(query + 1):gmatch("(%w+)=(%w+)") do
      result = result + #key + #value
    end
    local summary = ("$user did $method"):gsub("%$(%w+)", { user = user, method = method })
    result = result + #summary + #unescape(target) + tonumber(time:match(":(%d+):"))
    if status ~= "404" then result = result + tonumber(size) end
  end
end
assert(result == 130326845, result)
