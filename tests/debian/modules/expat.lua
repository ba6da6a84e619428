-- A parser that calls Lua from inside a C library, with errors on both sides.
local lxp, lom = require "lxp", require "lxp.lom"

local elements, sum, text = 0, 0, 0
local parser = lxp.new {
  StartElement = function(_, _, attributes)
    elements, sum = elements + 1, sum + (attributes.n or 0)
  end,
  CharacterData = function(_, data) text = text + #data end,
}
assert(parser:parse "<list>")
for i = 1, 20000 do assert(parser:parse(("<item n='%d'>caf&#233; &amp; %s</item>"):format(i, ("x"):rep(i % 2000)))) end
assert(parser:parse "</list>" and parser:parse())
parser:close()
print(elements, sum, text)
print(pcall(parser.parse, parser, "<a/>"))

local tree = lom.parse "<a x='1'>text<b/><![CDATA[<raw>]]></a>"
print(tree.tag, tree.attr.x, tree[1], tree[2].tag, tree[3])
print(lxp.new {}:parse "<a>\n</b>")
parser = lxp.new { StartElement = function(_, name) error("no " .. name .. " here") end }
print(pcall(parser.parse, parser, "<a/>"))
parser = lxp.new { StartElement = coroutine.yield }
print(coroutine.resume(coroutine.create(parser.parse), parser, "<a/>"))
print(pcall(lxp.new, { Unknown = print }))
