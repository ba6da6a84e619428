local pipe = io.popen "echo from a child; exit 3"
print(pipe:read "l", pipe:close()) --> from a child  nil  exit  3
print(io.popen("cat > /dev/null", "w"):write "x":close()) --> true  exit  0
print(pcall(io.popen, "true", "rw")) --> false  bad argument #2 to 'io.popen' (invalid mode)
print(os.execute(), os.execute "exit 0") --> true  true  exit  0
print(os.execute "exit 7") --> nil  exit  7
