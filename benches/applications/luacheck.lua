-- luacheck lints some of Penlight's sources.

local luacheck = require "luacheck"

local sources = {}
for _, name in ipairs { "pl.tablex", "pl.stringx", "pl.List", "pl.xml", "pl.Date", "pl.lapp" } do
  local file = assert(io.open(assert(package.searchpath(name, package.path))))
  sources[#sources + 1] = file:read("*a")
  file:close()
end
sources[#sources + 1] = "local unused = 1\nreturn undefined"

local report = luacheck.check_strings(sources, { std = "max" })
assert(#report == #sources and report.errors == 0 and report.fatals == 0)
local planted = report[#sources]
assert(#planted == 2 and planted[1].name == "unused" and planted[2].name == "undefined")
