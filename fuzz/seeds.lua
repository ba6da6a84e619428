-- Writes the first inputs of each target: `seeds.lua CORPUS SCRIPT...`. The directories exist.

local corpus, count = arg[1], 0
local function save(target, bytes)
  count = count + 1
  assert(assert(io.open(("%s/%s/seed-%d"):format(corpus, target, count), "wb")):write(bytes)):close()
end

for index = 2, #arg do
  local source = assert(io.open(arg[index])):read "a"
  local chunk = load(source)
  if chunk and not source:find("\n?%-%- heavy\n") then
    source = source:gsub("%-%-[^%[\n][^\n]*", "")
    save("source", source)
    save("chunk", string.dump(chunk, index % 4 ~= 0))
  end
end

for _, input in ipairs {
  "(%w+)%s*=%s*(%b())\nkey = (a(b))\n%2%1", "^(a*)(.-)%1$\naabaa\n%%", "%f[%a][^%d%s-z]+()\none 2 three\n%1",
} do save("patterns", input) end
for _, input in ipairs {
  "%5d %-8.3f %s %q %x %c %a %g\n1\n2.5\ntext\nq\n255\n65\n1\n1e20", "<!4i3s2zXi8dc5 >I16jTf\n1\nab\ncd\n2.5\nxyz\n1\n2\n3\n4",
} do save("formats", input) end
