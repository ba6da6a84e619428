-- A scheduler written in C that resumes coroutines, which yield from C functions.
local cqueues, socket = require "cqueues", require "cqueues.socket"
local condition, promise = require "cqueues.condition", require "cqueues.promise"
local thread = require "cqueues.thread"

local loop = cqueues.new()
local left, right = socket.pair()
local finished = condition.new()
loop:wrap(function()
  for line in right:lines() do assert(right:write(line:upper(), "\n")) end
  finished:signal()
end)
loop:wrap(function()
  local size = 0
  for i = 1, 2000 do
    left:write("message ", i, "\n")
    size = size + #select(2, assert(pcall(left.read, left, "*l")))
  end
  left:shutdown "w"
  finished:wait()
  print(size)
  print(promise.new(function(n) cqueues.sleep(0.001) return n * 2 end, 21):get())
  print(pcall(promise.get, promise.new(error, "rejected", 0)))

  local worker, pipe = thread.start(function(pipe, word)
    pipe:write(word:rep(3), "\n")
    pipe:flush()
    error("in a thread", 0)
  end, "echo")
  print(pipe:read "*l")
  print(worker:join())
end)
print(loop:loop())

loop:wrap(function()
  cqueues.sleep(0)
  local missing
  return missing.field
end)
local succeeded, message, _, failed = loop:step()
while succeeded do succeeded, message, _, failed = loop:step() end
print(message, coroutine.status(failed))
print(pcall(loop.wrap, loop, 42))
print(pcall(left.setmode, {}, "t"))
