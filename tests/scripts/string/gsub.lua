print(("hello world"):gsub("o", "0")) --> hell0 w0rld  2
print(("hello world"):gsub("(%w+) (%w+)", "%2 %1 %0 %%")) --> world hello hello world %  1
print(("abc"):gsub("", "-")) --> -a-b-c-  4
print(("a b"):gsub("%w*", "x")) --> x x  2
print(("aaa"):gsub("a", "b", 2), ("aaa"):gsub("^a", "b"), ("aaa"):gsub("a", "b", 0), ("abc"):gsub("()", "%1"))
--> bba  baa  aaa  1a2b3c4  4
print(("$a $b $c"):gsub("%$(%a)", { a = 1, b = false })) --> 1 $b $c  3
print(("1 2 3"):gsub("%d", function(digit) if digit ~= "2" then return digit * 1.5 end end)) --> 1.5 2 4.5  3
print(pcall(string.gsub, "a", "a", "%2")) --> false  invalid capture index %2
print(pcall(string.gsub, "a", "a", "%x")) --> false  invalid use of '%' in replacement string
print(pcall(string.gsub, "a", "a", { a = {} })) --> false  invalid replacement value (a table)
print(pcall(string.gsub, "a", "a"))
--> false  bad argument #3 to 'string.gsub' (string/function/table expected, got no value)
