-- Lua calling the host: plain functions, methods of a userdata, and tables read and made in C.

local add, new_counter, area, make_point = host.add, host.new_counter, host.area, host.make_point

local counter, box, result = new_counter(), { width = 3, height = 4 }, 0
for step = 1, 1500000 do
  result = add(result, step % 5)
  counter:increase(2)
  result = result + area(box)
  if step % 8 == 0 then result = result + make_point(step, 1).y end
end
result = result + counter:increase(0)
assert(result == 24187500, result)
