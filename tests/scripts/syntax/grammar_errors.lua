local function check(source) print(select(2, load(source, "=s"))) end
check "x =" --> s:1: unexpected symbol near <eof>
check "x" --> s:1: syntax error near <eof>
check "f() = 1" --> s:1: syntax error near '='
check "(x) = 1" --> s:1: syntax error near '='
check "a, f() = 1" --> s:1: syntax error near '='
check "if x then" --> s:1: 'end' expected near <eof>
check "if x then\n\nelse\n" --> s:4: 'end' expected (to close 'if' at line 1) near <eof>
check "while x print(1) end" --> s:1: 'do' expected near 'print'
check "for i do end" --> s:1: '=' or 'in' expected near 'do'
check "for i = 1 do end" --> s:1: ',' expected near 'do'
check "repeat" --> s:1: 'until' expected near <eof>
check "x = { 1, 2\n\n" --> s:3: '}' expected (to close '{' at line 1) near <eof>
check "x = (1" --> s:1: ')' expected near <eof>
check "f(1,)" --> s:1: unexpected symbol near ')'
check "local 1" --> s:1: <name> expected near '1'
check "local function a.b() end" --> s:1: '(' expected near '.'
check "function f(a, 1) end" --> s:1: <name> or '...' expected near '1'
check "function f(..., a) end" --> s:1: ')' expected near ','
check "function f() return ... end" --> s:1: cannot use '...' outside a vararg function near '...'
check "return 1 x = 2" --> s:1: <eof> expected near 'x'
check "x = a:b" --> s:1: function arguments expected near <eof>
check "x = a.end" --> s:1: <name> expected near 'end'
check "end" --> s:1: <eof> expected near 'end'
