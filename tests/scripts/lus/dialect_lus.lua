-- dialect: lus
print(pcall, xpcall) --> nil  nil

local function check(text) print(select(2, load(text, "=s"))) end
check "local catch" --> s:1: <name> expected near 'catch'
check "x = t.from" --> s:1: <name> expected near 'from'
check "enum = 1" --> s:1: unexpected symbol near 'enum'

print(catch (1), catch {} ~= nil, catch "s", catch -1) --> true  true  true  true  -1
local a
from ({ a = "next line" })
print(a) --> next line

print(require "modules.doubler" (21)) --> true  42
