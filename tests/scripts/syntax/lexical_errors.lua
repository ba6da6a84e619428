local function check(source) print(select(2, load(source, "=s"))) end
check 'x = "open' --> s:1: unfinished string near <eof>
check 'x = "line\nbreak"' --> s:1: unfinished string near '"line'
check 'x = [[open' --> s:1: unfinished long string (starting at line 1) near <eof>
check '--[[ open\n\n'
--> s:3: unfinished long comment (starting at line 1) near <eof>
check 'x = [=x' --> s:1: invalid long string delimiter near '[='
check 'x = "\\q"' --> s:1: invalid escape sequence near '"\q'
check 'x = "\\256"' --> s:1: decimal escape too large near '"\256"'
check 'x = "\\xZ1"' --> s:1: hexadecimal digit expected near '"\xZ'
check 'x = "\\u{80000000}"' --> s:1: UTF-8 value too large near '"\u{80000000'
check 'x = "\\u41"' --> s:1: missing '{' near '"\u4'
check 'x = "\\u{41"' --> s:1: missing '}' near '"\u{41"'
check 'x = @' --> s:1: unexpected symbol near '@'
check 'x = \1' --> s:1: unexpected symbol near '<\1>'
check 'x = \200' --> s:1: unexpected symbol near '<\200>'
