-- A long run of plain bytes is decoded in pieces, and a mark after it repeats only the last byte.
local agree = true
for _, length in ipairs { 4095, 4096, 4097, 4098, 8192, 8193 } do
  local run = ("a"):rep(length)
  agree = agree and (run .. "b"):match("^" .. run .. "(.)") == "b"
    and (run .. "aab"):match("^" .. run .. "*(.)") == "b"
    and (run:sub(2) .. "b"):match("^" .. run .. "?(.)") == "b"
    and not (run:sub(2) .. "bb"):match("^" .. run .. "(.)")
end
print(agree)  --> true

local set = "[" .. ("a"):rep(10000) .. "%d]"
print(("xa1y"):match(set .. "+"), ("xa1y"):find("%f" .. set))  --> a1  2  1
print(pcall(string.match, "x", set:sub(1, -2)))  --> false  malformed pattern (missing ']')
