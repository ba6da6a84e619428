-- Connections and cursors that refer to each other through the registry.
local environment = require "luasql.sqlite3".sqlite3()
local database = assert(environment:connect "test.db")

assert(database:execute "create table item (id integer primary key, name text, price real, data blob)")
database:setautocommit(false)
for i = 1, 3000 do
  local name = database:escape("it's " .. i)
  assert(database:execute(("insert into item values (%d, '%s', %f, x'00ff')"):format(i << 33, name, i / 4)))
end
print(database:commit(), database:execute "delete from item", database:rollback())

local cursor = assert(database:execute "select count(*) n, sum(id) ids, avg(price) mean, null z from item")
print(table.concat(cursor:getcolnames(), " "), cursor:fetch())
print(cursor:close(), cursor:close(), pcall(cursor.fetch, cursor))
cursor = assert(database:execute "select * from item order by id desc")
local row = cursor:fetch({}, "an")
print(row.id, row[2], row.price, row.data:byte(1, -1))
print(pcall(database.close, database))
cursor = nil
collectgarbage()

print(database:execute "select * from missing")
print(database:execute "insert into item (id) values (1 << 33)")
print(environment:connect "missing/test.db")
print(database:close(), pcall(database.execute, database, "select 1"))
print(environment:close())
