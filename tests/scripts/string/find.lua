print(("hello"):find("l")) --> 3  3
print(("hello"):find("l", -2)) --> 4  4
print(("a.b"):find(".", 1, true), ("abc"):find("", 4), ("abc"):find("", 5), ("a\0b"):find("\0")) --> 2  4  nil  2  2
print(("key = value"):find("(%w+) = (%w+)")) --> 1  11  key  value
print(("abc"):match("()b()")) --> 2  3
print(("abc"):match("^b"), ("abc"):match("^b", 2), ("abc"):match("c$"), ("a$b"):match("a$b"), ("a^"):match("a^"))
--> nil  b  c  a$b  a^
