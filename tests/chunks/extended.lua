-- The source of `extended-5.4.luac` and `extended-5.5.luac`, in the dialect `lus`.
local function pick(key, ...)
  return catch[function(message) return #message > 0 end] (enum red, green end)[key], catch ...
end
local green, red from enum red, green end
if ok, member = catch green.red then
  return member == red, red?.green, select(2, catch error(green)), pick("blue", 1, 2)
end
