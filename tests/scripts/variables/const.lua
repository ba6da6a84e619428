local limit <const>, name <const>, list <const> = 10, "n", {}
list[name] = limit
print((function() return limit * 2, list.n end)()) --> 20  10
print(load("local x <const> = 1; x = 2", "=s")) --> nil  s:1: attempt to assign to const variable 'x'
print(load("local x <const> = {}; return function() x = 2 end", "=s"))
--> nil  s:1: attempt to assign to const variable 'x'
print(load("local x <close> = nil; x = 2", "=s")) --> nil  s:1: attempt to assign to const variable 'x'
print(load("local x <const> = 1; function x() end", "=s")) --> nil  s:1: attempt to assign to const variable 'x'
print(load("local x <fixed> = 1", "=s")) --> nil  s:1: unknown attribute 'fixed'
print(load("local a <close>, b <close>", "=s")) --> nil  s:1: multiple to-be-closed variables in local list
print(select(2, load("local <const> a, b = 1, 2; b = 3", "=s")))
--5.5> s:1: attempt to assign to const variable 'b'
--5.4> s:1: <name> expected near '<'
print((select(2, load("for i = 1, 2 do i = 3 end", "=s"))))
--5.5> s:1: attempt to assign to const variable 'i'
--5.4> nil
print((select(2, load("for k, v in next, {} do v = 1; k = 1 end", "=s"))))
--5.5> s:1: attempt to assign to const variable 'k'
--5.4> nil
