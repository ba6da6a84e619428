-- dialect: lua
local function check(text) print(select(2, load(text, "=s"))) end
check "print(catch f())" --> s:1: ')' expected near 'f'
check "x = enum a, b end" --> s:1: '=' expected near 'end'
check "local a from t" --> s:1: syntax error near 't'
check "a, b from t" --> s:1: '=' expected near 'from'
check "x = t?.a" --> s:1: unexpected symbol near '?'
check "if a = 1 then end" --> s:1: 'then' expected near '='
check "while a, b = 1 do end" --> s:1: 'do' expected near ','
print(type(pcall), type(xpcall), package.path:find ".lus") --> function  function  nil

catch = "a variable"
x = catch print(x) --> a variable

-- A file is in `lus` by its name, in any state.
print(load("return catch (1)", "@file.lus")()) --> true  1
print(load("return catch", "=file.lus")()) --> a variable
print(dofile "modules/doubler.lus" (4)) --> true  8
