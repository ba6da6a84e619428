-- dialect: mixed
print(type(pcall), type(xpcall)) --> function  function

-- Runs `text` where the three words are globals that tell when they are used.
local function run(text)
  local function variable(name)
    local function used() return name end
    return setmetatable({}, { __call = used, __index = used, __sub = used, __bxor = used, __tostring = used })
  end
  local environment = { catch = variable "CATCH", enum = variable "ENUM", from = variable "FROM" }
  environment.t, environment.f = { a = "field" }, function() return "f" end
  local chunk, message = load(text, "=s", "t", environment)
  if chunk then print(chunk()) else print(message) end
end

-- What could be either is Lua.
run "return catch(1), catch {}, catch 's', catch -1, catch ~1, catch[f], catch.x, catch"
--> CATCH  CATCH  CATCH  CATCH  CATCH  CATCH  CATCH  CATCH
run "local x = catch\nf()\nreturn x" --> CATCH
run "local x = catch\nfunction g() end\nreturn x" --> CATCH
run "local x = enum a, b = 1, 2 return x, b" --> ENUM  2
run "local x = enum f() return x" --> ENUM
run "do return enum end" --> ENUM
run "local a\nfrom(t)\nreturn a" --> nil
run "local a from = 1 return a, from" --> nil  1
run "local a from, b = 1, 2 return a, from" --> nil  1
run "local a from.x = 1 return a" --> nil
run "local a from[1] = 1 return a" --> nil
run "from = 's' local a from:len() return a" --> nil
run "f() from(t) return 1" --> 1
run "local catch, from, enum = 1, 2, 3 return { from = from + catch + enum } ~= nil" --> true
run "local t = { catch = 1 } function t.from() goto enum ::enum:: end return t.catch" --> 1

-- The two exceptions, which yield to a variable in scope.
run "local x = catch f() return x" --> true
run "local x = catch function() end return x" --> true
run "local catch = 1 local x = catch f() return x" --> 1
run "local catch = 1 return (function() local x = catch f() return x end)()" --> 1
run "do local catch end local x = catch f() return x" --> true
run "local a from (t) return a" --> field
run "local a from { a = 1 } return a" --> 1
run "local len from 's' return len 'abc'" --> 3
run "local from = f local a from (t) return a" --> nil

-- What cannot be Lua is Lus, wherever the lines break and whatever is in scope.
run "local catch return catch 1, catch nil, catch not 1, catch #t, catch ..." --> true  true  true  true  true
run "local catch return catch f()" --> true  f
run "return (catch\nf())" --> true
run "local catch catch\nf() return 1" --> 1
run "local x = catch\nfunction() end return x" --> true
run "local enum local x = enum\na,\nb end return x" --> enum: a
run "local from local a\nfrom t return a" --> field
run "local from, a a\nfrom (t) return a" --> field
run "local from from { from = 1 } return from" --> 1
run "local enum, catch from { enum = 1, catch = 2 } return enum, catch" --> 1  2
run "local catch catch from { catch = 3 } return catch" --> 3
run "return catch?.x, enum?(), from?[1]" --> CATCH  ENUM  FROM
run "return catch[f] f()" --> s:1: <eof> expected near 'f'
