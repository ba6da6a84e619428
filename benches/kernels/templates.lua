-- A template engine that compiles each page to Lua with load, then runs it once.

local function compile(template)
  local code = { "local data = ... local out = {}" }
  for text, marker, body in template:gmatch("(.-)<([%%=])(.-)%%>") do
    code[#code + 1] = string.format("out[#out + 1] = %q", text)
    code[#code + 1] = marker == "=" and "out[#out + 1] = tostring(" .. body .. ")" or body
  end
  code[#code + 1] = "return table.concat(out)"
  return table.concat(code, "\n")
end

local source = compile(([[
<h1><= data.title:upper() %></h1>
<% for index, row in ipairs(data.rows) do %>
  <% if row.price > 10 and not row.hidden then %><b><= row.name %></b>
  <% elseif index % 2 == 0 then %><i><= row.price * 2 + index %></i>
  <% else local function twice(text) return text .. text end %><= twice(row.name) %><% end %>
<% end %>]]):rep(4))

local data = { title = "stock", rows = { { name = "saw", price = 12 }, { name = "nail", price = 1 } } }
local result = 0
for page = 1, 5000 do
  result = result + #assert(load(source .. " .. " .. page, "=page"))(data)
end
assert(result == 958893, result)
