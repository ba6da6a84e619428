local t = {}
table.insert(t, "b"); table.insert(t, 1, "a"); table.insert(t, 3, "d"); table.insert(t, 3, "c")
print(table.concat(t), table.remove(t), table.remove(t, 1), table.remove(t, 3), table.concat(t)) --> abcd  d  a  nil  bc
print(table.remove {}, table.remove({ [0] = "zero" }, 0)) --> nil  zero
print(pcall(table.insert, t, 5, "x")) --> false  bad argument #2 to 'table.insert' (position out of bounds)
print(pcall(table.insert, t, 0, "x")) --> false  bad argument #2 to 'table.insert' (position out of bounds)
print(pcall(table.insert, t)) --> false  wrong number of arguments to 'insert'
print(pcall(table.insert, t, 1, 2, 3)) --> false  wrong number of arguments to 'insert'
print(pcall(table.remove, t, 5)) --> false  bad argument #2 to 'table.remove' (position out of bounds)
print(pcall(table.insert, nil, 1)) --> false  bad argument #1 to 'table.insert' (table expected, got nil)
