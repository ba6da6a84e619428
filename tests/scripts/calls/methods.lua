local account = { balance = 1, nested = { deep = {} } }
function account:add(amount) self.balance = self.balance + amount return self end
function account.nested.deep:is(other) return self == other end
print(account:add(2):add(3).balance, account.nested.deep:is(account.nested.deep)) --> 6  true
local evaluated = 0
local function get() evaluated = evaluated + 1 return account end
get():add(1)
print(evaluated, type "string", #table.pack { 1, 2 }, ("x"):rep(2), type [[long]]) --> 1  string  1  xx  string
account[("long_name_"):rep(5)] = function(self) return self.balance end
print(account:long_name_long_name_long_name_long_name_long_name_()) --> 7
