-- only: 5.4
-- Programs count on these, though the manual allows any border.
print(#{ 1, nil, 3 }, #{ nil, nil, 3 }, #table.pack(1, nil, 3), (function(...) return #{ ... } end)(nil, 2))
--> 3  3  3  2
print(table.unpack { 1, nil, 3 }) --> 1  nil  3
