-- Compiling without running: the sources of luacheck and Penlight, over and over.

local sources = {}
for _, name in ipairs {
  "luacheck.parser", "luacheck.lexer", "luacheck.filter", "luacheck.stages.linearize", "luacheck.format",
  "pl.tablex", "pl.stringx", "pl.List", "pl.Date", "pl.seq",
} do
  local file = assert(io.open(assert(package.searchpath(name, package.path))))
  sources[#sources + 1] = file:read("*a")
  file:close()
end

for _ = 1, 100 do
  for _, source in ipairs(sources) do assert(load(source, "=source")) end
end
