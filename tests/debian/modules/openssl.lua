-- Digests, ciphers, big numbers with operators, keys and certificates.
local digest, hmac, cipher = require "openssl.digest", require "openssl.hmac", require "openssl.cipher"
local bignum, pkey = require "openssl.bignum", require "openssl.pkey"
local x509, name = require "openssl.x509", require "openssl.x509.name"

local function hex(bytes) return (bytes:gsub(".", function(c) return ("%02x"):format(c:byte()) end)) end

local hash = digest.new "sha256"
for i = 1, 20000 do hash:update(tostring(i), ",") end
print(hex(hash:final()), hex(hmac.new("key", "sha1"):final "message"))

local key, vector, plain = ("k"):rep(32), ("v"):rep(16), ("some text "):rep(10000)
local sealed = cipher.new "aes-256-cbc":encrypt(key, vector):final(plain)
print(#sealed, hex(sealed:sub(-16)), cipher.new "aes-256-cbc":decrypt(key, vector):final(sealed) == plain)

local factorial = bignum.new(1)
for i = 1, 50 do factorial = factorial * i end
print(factorial, factorial % 1000003, -factorial < factorial, bignum.new(2) ^ 100)

local pair = pkey.new { type = "EC", curve = "prime256v1" }
local signature = pair:sign(digest.new "sha256":update "signed")
print(pair:verify(signature, digest.new "sha256":update "signed"))
print(pair:verify(signature, digest.new "sha256":update "forged"))
local subject, certificate = name.new(), x509.new()
subject:add("CN", "example.invalid")
certificate:setSubject(subject)
certificate:setIssuer(subject)
certificate:setLifetime(1e9, 2e9)
certificate:setPublicKey(pair)
certificate:sign(pair)
local copy = x509.new(tostring(certificate))
print(copy:getSubject(), copy:getLifetime())
for field, value in pairs(copy:getIssuer()) do print(field, value) end

-- The module starts OpenSSL's own messages with bytes that vary, so only their ends are shown.
local function fail(action) print(select(2, pcall(action)):match "[^:]*$") end
fail(function() digest.new "unknown" end)
fail(function() hash.update({}, "x") end)
fail(function() x509.new "not a certificate" end)
fail(function() cipher.new "aes-256-cbc":encrypt("short", vector) end)
fail(function() return factorial / 0 end)
