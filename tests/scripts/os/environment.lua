print(os.getenv "PERILUNE_NO_SUCH_VARIABLE", type(os.getenv "PATH")) --> nil  string
print(os.setlocale(), os.setlocale("C", "numeric"), os.setlocale "no-such-locale", pcall(os.setlocale, "C", "colour"))
--> C  C  nil  false  bad argument #2 to 'os.setlocale' (invalid option 'colour')
local from = os.tmpname()
print(os.rename(from, from .. ".moved"), os.remove(from .. ".moved"), select(3, os.rename(from, from)))
--> true  true  2
