local source = [[
  local prefix <const> = "a string that is too long to be interned by the runtime"
  local function outer(first) return function(second) return prefix .. first .. second, 2.5 end end
  return outer(" one")(" two")]]
local function trickle(text)
  local position = 0
  return function()
    collectgarbage(position % 7 == 0 and "collect" or "step")
    position = position + 1
    if position % 50 == 0 then assert(load("return {'nested'}"))() end
    return text:sub(position, position)
  end
end
for _, mode in ipairs { "incremental", "generational" } do
  collectgarbage(mode)
  local chunk = assert(load(trickle(source)))
  print(chunk()) --> a string that is too long to be interned by the runtime one two  2.5
  print(assert(load(trickle(string.dump(chunk))))())
  --> a string that is too long to be interned by the runtime one two  2.5
  --> a string that is too long to be interned by the runtime one two  2.5
  --> a string that is too long to be interned by the runtime one two  2.5
end
