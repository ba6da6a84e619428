-- markdown.lua renders a manual.

-- The library was written for Lua 5.1; it works with its helpers left as globals.
setfenv, unpack = setfenv or function() end, unpack or table.unpack
local render = require "markdown"

local SECTION = [[
Chapter NUMBER
==========

Some *emphasis*, some **strong words**, `inline code` and [a link](page-NUMBER.html "Title").
A second line with an ampersand & a <span>tag</span>.

* first item
* second item with _stress_
    1. nested one
    2. nested two

> A quotation that runs
> over two lines.

    local code = "block NUMBER"

]]

local sections = {}
for number = 1, 40 do sections[number] = SECTION:gsub("NUMBER", number) end
for _ = 1, 8 do
  local html = render(table.concat(sections))
  assert(select(2, html:gsub("<li>", "")) == 160 and html:find('<a href="page-40.html"', 1, true))
end
