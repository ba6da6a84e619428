-- A spec with passes, failures, errors and a pending case, so that every report is made.
local function new_queue()
  local items, first, last = {}, 1, 0
  return {
    push = function(item) last = last + 1; items[last] = item end,
    pop = function()
      if first > last then error "the queue is empty" end
      first = first + 1
      return items[first - 1]
    end,
  }
end

describe("a queue", function()
  local queue
  before_each(function() queue = new_queue() end)

  it("keeps its order", function()
    for i = 1, 1000 do queue.push { i } end
    for i = 1, 1000 do assert.are.same({ i }, queue.pop()) end
  end)
  it("refuses to pop nothing", function() assert.has_error(queue.pop, "the queue is empty") end)
  it("can be watched", function()
    local push = spy.on(queue, "push")
    queue.push "x"
    assert.spy(push).was.called_with(match.is_string())
  end)
  insulate("in isolation", function()
    it("has globals of its own", function() _G.leaked = true; assert.is_true(leaked) end)
  end)
  it("is reported when it fails", function() assert.are.equal("first", "second") end)
  it("is reported when it raises", function() queue.peek() end)
  pending "shrinks"
end)
