-- Closing the state runs pending finalizers, newest first; those made meanwhile never run.
warn "@off"
first = setmetatable({ name = "first" }, { __gc = function(self) print(self.name, second.name) end })
failing = setmetatable({}, { __gc = function() error "ignored" end })
second = setmetatable({ name = "second" }, { __gc = function(self)
  print(self.name, collectgarbage())
  setmetatable({}, { __gc = function() print "too late" end })
  setmetatable(self, getmetatable(self))
  for i = 1, 100 do self[i] = { tostring(i) } end
end })
pending = coroutine.wrap(function()
  local never <close> = setmetatable({}, { __close = function() print "not closed" end })
  coroutine.yield()
end)
pending()
print "end of script"
--> end of script
--> second  nil
--> first  second
