-- TCP and UDP between sockets of this script on loopback, filters, and protected calls.
local socket, mime, ltn12, url = require "socket", require "mime", require "ltn12", require "socket.url"

local server = assert(socket.bind("127.0.0.1", 0))
local client = assert(socket.connect("127.0.0.1", (select(2, server:getsockname()))))
local peer = assert(server:accept())
peer:settimeout(30)
local received = 0
for i = 1, 500 do
  assert(client:send(("line %d %s\r\n"):format(i, ("."):rep(i * 8))))
  assert(socket.select({ peer }, nil, 30)[1] == peer)
  received = received + #assert(peer:receive "*l")
end
print(received)
client:settimeout(0)
print(client:receive(10))
client:send "partial"
client:close()
print(peer:receive(100))
print(client:send "too late")
print(pcall(peer.receive, peer, "*z"))
print(pcall(server.accept, {}))

local inbox, outbox = socket.udp(), socket.udp()
assert(inbox:setsockname("127.0.0.1", 0) and inbox:settimeout(30))
local address, port = inbox:getsockname()
assert(outbox:sendto("datagram", address, port))
print(inbox:receive())

local pieces = {}
local filter = ltn12.filter.chain(mime.encode "base64", mime.wrap "base64", mime.decode "base64")
ltn12.pump.all(ltn12.source.chain(ltn12.source.string(("\0\255text"):rep(9000)), filter), (ltn12.sink.table(pieces)))
print(table.concat(pieces) == ("\0\255text"):rep(9000), mime.b64 "perilune", (mime.qp "caf\xe9"))
print(url.absolute("http://example.invalid/a/b", "../c?d"), url.escape "a b&c")

local guarded = coroutine.wrap(socket.protect(function()
  socket.newtry(function() print "finalized" end)(nil, coroutine.yield "yielded through C")
end))
print(guarded())
print(guarded "the reason")
print(pcall(socket.protect(error), "not from try"))
