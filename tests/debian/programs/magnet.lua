-- Answers a request for /ACTION?n=NUMBER. Two of the actions fail.
local request = lighty.r
local action = request.req_attr["uri.path"]
local number = tonumber(lighty.c.urldec_query(request.req_attr["uri.query"]).n)

if action == "/raise" then error("request " .. number .. " is refused") end
if action == "/misuse" then request.req_attr["no.such.attribute"] = number end

local words = {}
for word in coroutine.wrap(function()
  for i = 1, 20 + number % 30 do coroutine.yield(("%x"):format(i * number)) end
end) do
  words[#words + 1] = word
end
table.sort(words)
local body = table.concat(words, " ")
request.resp_header["Content-Type"] = "text/plain"
request.resp_body:set { body, "\n", lighty.c.md("sha256", body), "\n", request.req_header["X-Echo"] }
return 200
