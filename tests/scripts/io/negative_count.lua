local file <close> = io.tmpfile()
print(pcall(file.read, file, -1))
--5.4> false  not enough memory
--5.5> false  resulting string too large
