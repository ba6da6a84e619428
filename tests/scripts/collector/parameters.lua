-- only: 5.5
for _, name in ipairs { "minormul", "majorminor", "minormajor", "pause", "stepmul", "stepsize" } do
  local before = collectgarbage("param", name)
  print(name, collectgarbage("param", name, 100) == before, collectgarbage("param", name))
  --> minormul  true  100
  --> majorminor  true  100
  --> minormajor  true  100
  --> pause  true  100
  --> stepmul  true  100
  --> stepsize  true  100
end
print(pcall(collectgarbage, "param", "unknown"))
--> false  bad argument #2 to 'collectgarbage' (invalid option 'unknown')
