for _, name in ipairs { "=plain", "@file.lua", "one line", "first\nsecond", "@" .. ("d/"):rep(40) .. "f.lua", "=" .. ("n"):rep(80), ("s"):rep(80), "" } do
  print(select(2, pcall(load("error('x')", name))))
  --> plain:1: x
  --> file.lua:1: x
  --> [string "one line"]:1: x
  --> [string "first..."]:1: x
  --> .../d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/d/f.lua:1: x
  --> nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn:1: x
  --> [string "sssssssssssssssssssssssssssssssssssssssssssss..."]:1: x
  --> [string ""]:1: x
end
