-- A small game world: inheritance, method calls and sites that see several classes.

local function class(parent)
  local members = setmetatable({}, parent)
  members.__index = members
  function members.new(...)
    local object = setmetatable({}, members)
    object:init(...)
    return object
  end
  return members
end

local Entity = class()
function Entity:init(x, y) self.x, self.y, self.health = x, y, 100 end
function Entity:speed() return 1 end
function Entity:is_alive() return self.health > 0 end
function Entity:move(dx, dy)
  self.x = (self.x + dx * self:speed()) % 640
  self.y = (self.y + dy * self:speed()) % 480
end
function Entity:hurt(amount) self.health = self.health - amount end
function Entity:update() self:move(1, 0) end

local Runner = class(Entity)
function Runner:speed() return 3 end
function Runner:update(tick) self:move(tick % 3 - 1, 1) end

local Knight = class(Entity)
function Knight:init(x, y)
  Entity.init(self, x, y)
  self.armour = 2
end
function Knight:hurt(amount) Entity.hurt(self, math.max(amount - self.armour, 0)) end

local Healer = class(Knight)
function Healer:update(tick)
  Knight.update(self, tick)
  if self.health < 50 then self.health = self.health + 1 end
end

local kinds, world, result = { Entity, Runner, Knight, Healer }, {}, 0
for index = 1, 400 do world[index] = kinds[index * 7 % 11 % 4 + 1].new(index, index * 2) end
for tick = 1, 3000 do
  for index, entity in ipairs(world) do
    entity:update(tick)
    if (entity.x + entity.y) % 5 == 0 then entity:hurt(7) end
    if not entity:is_alive() then
      result = result + entity.x + entity.y
      world[index] = kinds[(tick + index) % 4 + 1].new(index, tick)
    end
  end
end
assert(result == 1412785, result)
