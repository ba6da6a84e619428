print(table.concat({ 1, 2.5, "x" }, ", "), table.concat({}, "x"), table.concat({ "a", "b", "c" }, "", 2), table.concat({ "a" }, "", 2, 1))
--> 1, 2.5, x    bc
print(pcall(table.concat, { 1, {} })) --> false  invalid value (table) at index 2 in table for 'concat'
print(table.pack().n, table.pack(nil, nil).n, table.unpack({ 1, 2, 3 }, 2)) --> 0  2  2  3
print(table.unpack({ [-1] = "a", [0] = "b" }, -1, 1)) --> a  b  nil
print(table.concat(table.move({ 1, 2, 3, 4 }, 1, 3, 2)), table.concat(table.move({ 1, 2, 3, 4 }, 2, 4, 1)))
--> 1123  2344
print(table.concat(table.move({ 1, 2 }, 1, 2, 2, { 9 })), #table.move({ 1 }, 2, 1, 1, {})) --> 912  0
