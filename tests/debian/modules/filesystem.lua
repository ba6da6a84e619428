-- Directories, attributes, and locks on files that the io library opened.
local lfs = require "lfs"

assert(lfs.mkdir "tree" and lfs.mkdir "tree/branch")
for i = 1, 5 do assert(io.open("tree/leaf" .. i, "w")):write(("x"):rep(i * 100)):close() end
assert(lfs.link("leaf1", "tree/link", true))
local entries = {}
for name in lfs.dir "tree" do
  local attributes = lfs.symlinkattributes("tree/" .. name)
  entries[#entries + 1] = name .. ":" .. (attributes.mode == "file" and attributes.size or attributes.mode)
end
table.sort(entries)
print(table.concat(entries, " "))
print(lfs.touch("tree/leaf2", 1000, 2000), lfs.attributes("tree/leaf2", "modification"))

local file = assert(io.open("tree/leaf3", "r+"))
print(lfs.lock(file, "w"), lfs.unlock(file), lfs.setmode(file, "binary"))
file:close()
print(pcall(lfs.lock, file, "w"))
print(pcall(lfs.lock, {}, "w"))

local step, directory = lfs.dir "tree"
directory:close()
print(pcall(step, directory))
print(pcall(lfs.dir, "missing"))
print(lfs.rmdir "tree")
print(lfs.attributes "missing")
print(pcall(lfs.attributes, "tree", "colour"))
