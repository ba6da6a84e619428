for i = 1, 3 do
  if i == 2 then goto continue end
  local text = "kept " .. i
  print(text)
  --> kept 1
  --> kept 3
  ::continue::
end
for i = 1, 3 do for j = 1, 3 do if i * j == 4 then print(i, j) goto out end end end --> 2  2
::out::
local function check(source) print(select(2, load(source, "=s"))) end
check "goto nowhere" --> s:1: no visible label 'nowhere' for <goto> at line 1
check "do ::inner:: end goto inner" --> s:1: no visible label 'inner' for <goto> at line 1
check "::a:: return function() goto a end" --> s:1: no visible label 'a' for <goto> at line 1
check "::a:: ::a::" --> s:1: label 'a' already defined on line 1
check "::a:: do ::a:: end" --> s:1: label 'a' already defined on line 1
check "goto over; local x; ::over:: print(x)"
--5.5> s:1: <goto over> at line 1 jumps into the scope of 'x'
--5.4> s:1: <goto over> at line 1 jumps into the scope of local 'x'
check "repeat goto over; local x; ::over:: until x"
--5.5> s:1: <goto over> at line 1 jumps into the scope of 'x'
--5.4> s:1: <goto over> at line 1 jumps into the scope of local 'x'
check "break"
--5.5> s:1: break outside loop near 'break'
--5.4> s:1: break outside loop at line 1
check "while true do local function f() break end end"
--5.5> s:1: break outside loop near 'break'
--5.4> s:1: break outside loop at line 1
