local events = {}
for name in ("add sub mul div mod pow idiv band bor bxor shl shr unm bnot concat"):gmatch("%a+") do
  events["__" .. name] = function(a, b) return name .. ":" .. type(a):sub(1, 1) .. type(b):sub(1, 1), "dropped" end
end
local x = setmetatable({}, events)
print(x + 1, x - 1, x * 1.5, x / 1, x % 1, x ^ 1, x // 1, x & 1, x | 1, x ~ 1, x << 1, x >> 1)
--> add:tn  sub:tn  mul:tn  div:tn  mod:tn  pow:tn  idiv:tn  band:tn  bor:tn  bxor:tn  shl:tn  shr:tn
print(1 + x, 1 - x, 1.5 * x, 1 / x, 1 % x, 1 ^ x, 1 // x, 1 & x, 1.5 | x, 1 ~ x, 1 << x, 1 >> x)
--> add:nt  sub:nt  mul:nt  div:nt  mod:nt  pow:nt  idiv:nt  band:nt  bor:nt  bxor:nt  shl:nt  shr:nt
print(-x, ~x, x + x, "a" + x, nil .. x, x .. 1) --> unm:tt  bnot:tt  add:tt  add:st  concat:nt  concat:tn
local echo = setmetatable({}, { __sub = function(_, b) return b end, __shl = function(_, b) return b end })
print(echo - 5, echo - -5, echo - 0, echo << 3) --> 5  -5  0  3
print(setmetatable({}, { __add = function() return "left" end }) + x, {} + x) --> left  add:tt
print(pcall(function() return setmetatable({}, { __add = 5 }) + 1 end))
--> false  arithmetic.lua:14: attempt to call a number value (metamethod 'add')
