-- dialect: mixed
-- only: 5.5
global print, load, select, _G
global width, height <const> from { width = 3, height = 4 }
print(width, height, _G.width) --> 3  4  3

print(catch load("global width from { width = 5 }", "=s")())
--> false  s:1: global 'width' already defined
print(width) --> 3
width from { width = 6 }
print(width) --> 6

local function check(text) print(select(2, load(text, "=s"))) end
check "global k <const> from _ENV; k = 1" --> s:1: attempt to assign to const variable 'k'
check "global <const> k from _ENV; k from _ENV" --> s:1: attempt to assign to const variable 'k'
check "global k; other from k" --> s:1: variable 'other' not declared
check "local <const> a, b from t; b = 1" --> s:1: attempt to assign to const variable 'b'

-- A declared global keeps either word a name.
load "global print, catch; catch = 1; local a = catch print(a)" () --> 1
load "global print, from; from = print; local b from 'call'" () --> call
