local function sample(a, b, ...)
  local _ = print
  return debug.getinfo(1)
end
local info = sample()
print(info.source, info.short_src, info.what, info.linedefined, info.lastlinedefined, info.currentline)
--> @getinfo.lua  getinfo.lua  Lua  1  4  3
print(info.name, info.namewhat, info.nups, info.nparams, info.isvararg, info.func == sample, info.istailcall)
--> sample  local  1  2  true  true  false
info = debug.getinfo(type)
print(info.source, info.short_src, info.what, info.linedefined, info.currentline, info.nups, info.isvararg, info.name)
--> =[C]  [C]  C  -1  -1  0  true  nil
local lines = {}
for line in pairs(debug.getinfo(sample, "L").activelines) do lines[#lines + 1] = line end
table.sort(lines)
print(table.concat(lines, " "), debug.getinfo(1, "S").what, debug.getinfo(0, "n").name, debug.getinfo(100))
--> 2 3 4  main  getinfo  nil
print(pcall(debug.getinfo, 1, "X")) --> false  bad argument #2 to 'debug.getinfo' (invalid option)
print(pcall(debug.getinfo, 1, ">")) --> false  bad argument #2 to 'debug.getinfo' (invalid option '>')
