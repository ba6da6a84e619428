local loads = 0
package.preload.counted = function(...) loads = loads + 1 return { ... } end
local module, origin = require "counted"
print(module[1], module[2], origin, require "counted" == module, loads) --> counted  :preload:  :preload:  true  1
package.preload.silent = function() end
package.preload.self_made = function(name) package.loaded[name] = "stored" end
package.preload.failing = function() error("broken", 0) end
print(require "silent", (require "self_made"), package.loaded.string == string) --> true  stored  true
print(package.loaded.failing, pcall(require, "failing")) --> nil  false  broken
package.path, package.cpath = "./?.lua;./?/init.lua", "./?.so"
print(pcall(require, "no.such"))
--> false  module 'no.such' not found:
-->   no field package.preload['no.such']
-->   no file './no/such.lua'
-->   no file './no/such/init.lua'
-->   no file './no/such.so'
-->   no file './no.so'
table.insert(package.searchers, 1, function(name) return function(_, extra) return name .. extra end, "!" end)
print(require "anything") --> anything!  !
package.searchers = nil
print(pcall(require, "other")) --> false  'package.searchers' must be a table
