-- Penlight's lists, string helpers, pretty-printer, lexer, templates and XML.

local List = require "pl.List"
local lexer = require "pl.lexer"
local pretty = require "pl.pretty"
local stringx = require "pl.stringx"
local tablex = require "pl.tablex"
local template = require "pl.template"
local xml = require "pl.xml"

local PAGE = "<staff>\n# for _, p in ipairs(people) do\n<person id='$(p.id)'>$(p.name)</person>\n# end\n</staff>"

local result = 0
for round = 1, 30 do
  local people = List.range(1, 100):map(function(id)
    return { id = id, name = stringx.title("member number " .. id * round), tags = stringx.split("a b c") }
  end)
  local text = pretty.write(people)
  assert(tablex.deepcompare(assert(pretty.read(text)), tablex.deepcopy(people), true))
  for kind in lexer.lua(text) do
    if kind == "string" then result = result + 1 end
  end
  local document = xml.basic_parse(assert(template.substitute(PAGE, { people = people, ipairs = ipairs })))
  for person in document:childtags() do result = result + #person:get_text() end
  result = result + people:filter(function(p) return stringx.endswith(p.name, "0") end):len()
end
assert(result == 64352, result)
