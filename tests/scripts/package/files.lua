local path = os.tmpname()
local function save(text) assert(io.open(path, "w")):write(text):close() end
package.path = path
save "return { ... }"
local module = require "from.file"
print(module[1], module[2] == path) --> from.file  true
save "return +"
print((select(2, pcall(require, "broken")):gsub(path:gsub("%p", "%%%0"), "FILE")))
--> error loading module 'broken' from file 'FILE':
-->   FILE:1: unexpected symbol near '+'
os.remove(path)
print(package.searchpath("files", "./?.x;./?.lua")) --> ./files.lua
print(package.searchpath("a.b", "?.x;y/?", ".", "-"))
--> nil  no file 'a-b.x'
-->   no file 'y/a-b'
print(package.config:gsub("\n", " ")) --> / ; ? ! -   5
print(select(3, package.loadlib("./no-such-library.so", "f"))) --> open
