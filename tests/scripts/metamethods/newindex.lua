local store = {}
local proxy = setmetatable({ present = 1, 10 }, { __newindex = store })
proxy.present, proxy.absent, proxy[1], proxy[2] = 2, 3, 11, 12
print(proxy.present, proxy.absent, store.absent, proxy[1], store[2]) --> 2  nil  3  11  12
proxy.present, proxy[1] = nil, nil
proxy.present, proxy[1] = "again", "again"
print(proxy.present, store.present, proxy[1], store[1]) --> nil  again  nil  again
local logged = setmetatable({}, { __newindex = function(_, key, value) print(key, value) end })
logged.x = nil --> x  nil
logged[nil] = 1 --> nil  1
