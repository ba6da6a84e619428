-- heavy
-- Too long a chain of jumps backwards for the JIT to work out which variables are live.
local lines = { "local x, y = ... local kept = { x } goto l600 ::l0:: do return kept[1] + x + y end" }
for label = 1, 600 do lines[#lines + 1] = ("::l%d:: y = y + 1 goto l%d"):format(label, label - 1) end
local chain, total = assert(load(table.concat(lines, "\n"))), 0
for index = 1, 500 do total = total + chain(index, index % 2 == 0 and 0 or 0.5) end
print(total) --> 550625.0
