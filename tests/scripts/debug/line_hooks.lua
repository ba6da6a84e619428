local function trace(source)
  local chunk, lines = load(source, "=traced"), {}
  debug.sethook(function(_, line)
    if debug.getinfo(2, "S").source == "=traced" then lines[#lines + 1] = line end
  end, "l")
  chunk()
  debug.sethook()
  return table.concat(lines, " ")
end
print(trace "local a = 1\nif a > 1 then\na = 2\nelse\na = 3\nend") --> 1 2 5 6
print(trace "for i = 1, 2 do\nlocal x = i\nend") --> 1 2 1 2 1 3
print(trace "for i = 1, 3 do local x = i end") --> 1 1 1
print(trace "for k in pairs { 1, 2 } do\nlocal x = k\nend") --> 1 2 1 2 1 3
print(trace "local n = 0\nwhile n < 2 do\nn = n + 1\nend") --> 1 2 3 2 3 2 4
print(trace "local function f()\nreturn 1\nend\nlocal x = f() + f()\nreturn x") --> 3 4 2 2 5
print(trace "local n = 0\nrepeat\nn = n + 1\nif n == 2 then break end\nuntil false") --> 1 3 4 5 3 4 5
