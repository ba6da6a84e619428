-- only: 5.5
global print, load, pcall, select
global counter, other = 1, 2
global function bump() counter = counter + other return counter end
print(bump(), _ENV.counter) --> 3  3
local shadowed = "local"
do global shadowed; shadowed = "global" end
print(shadowed, _ENV.shadowed) --> local  global
do global *; anything = 5; print(anything) end --> 5
do global <const> *; print(anything) end --> 5
print(pcall(load("global counter = 5", "=s"))) --> false  s:1: global 'counter' already defined
print(pcall(load("global function bump() end", "=s"))) --> false  s:1: global 'bump' already defined
local function check(source) print(select(2, load(source, "=s"))) end
check "global a; b = 1" --> s:1: variable 'b' not declared
check "global a; return function() return b end" --> s:1: variable 'b' not declared
check "global <const> *; b = 1" --> s:1: attempt to assign to const variable 'b'
check "global a <const>; a = 1" --> s:1: attempt to assign to const variable 'a'
check "global a <close>" --> s:1: global variables cannot be to-be-closed
check "global _ENV, a; a = 1" --> s:1: _ENV is global when accessing variable 'a'
check "goto over; global *; ::over:: x = 1" --> s:1: <goto over> at line 1 jumps into the scope of '*'
print(load("do global a end; undeclared = 1; return undeclared")()) --> 1
