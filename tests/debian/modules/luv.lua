-- An event loop that calls back into Lua, and states on threads of their own.
local uv = require "luv"

local function await(start)
  local running = coroutine.running()
  start(function(...) assert(coroutine.resume(running, ...)) end)
  return coroutine.yield()
end

coroutine.wrap(function()
  local timer = uv.new_timer()
  for _ = 1, 3 do await(function(done) timer:start(1, 0, done) end) end
  timer:close()
  local _, file = await(function(done) uv.fs_open("data", "w+", 420, done) end)
  print(await(function(done) uv.fs_write(file, { "two ", "pieces" }, 0, done) end))
  print(await(function(done) uv.fs_read(file, 100, 0, done) end))
  print(await(function(done) uv.fs_stat("missing", done) end))
end)()
uv.run()

local server, client, echoed = uv.new_tcp(), uv.new_tcp(), 0
assert(server:bind("127.0.0.1", 0))
server:listen(1, function()
  local peer = uv.new_tcp()
  server:accept(peer)
  server:close()
  peer:read_start(function(_, data)
    if data then peer:write(data) else peer:shutdown(function() peer:close() end) end
  end)
end)
client:connect("127.0.0.1", server:getsockname().port, function()
  for _ = 1, 200 do client:write(("x"):rep(1000)) end
  client:shutdown()
  client:read_start(function(_, data)
    if data then echoed = echoed + #data else client:close() end
    collectgarbage "step"
  end)
end)
uv.run()
print(echoed)

-- A function reaches another thread's state as a binary chunk.
local threads = {}
for i = 1, 4 do
  threads[i] = uv.new_thread(function(number)
    local words = {}
    for n = 1, 50000 * number do words[n % 100 + 1] = tostring(n) end
    io.open(("thread%d"):format(number), "w"):write(words[1]):close()
  end, i)
end
for i, thread in ipairs(threads) do print(thread:join(), io.open("thread" .. i):read "a") end

local total = 0
local work = uv.new_work(function(n) return #("ab"):rep(n) end, function(size) total = total + size end)
for i = 1, 50 do work:queue(i) end
uv.run()
print(total)

print(uv.fs_open("missing", "r", 0))
print(pcall(uv.timer_start, {}, 1, 0, print))
print(pcall(uv.run, "sideways"))
