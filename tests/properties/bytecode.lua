-- Random source text, which must compile to the same bytes, or fail with the same message.

local cases = require "cases"
local pick, random = cases.pick, math.random
local IS_55 = _VERSION == "Lua 5.5"

local function words(text)
  local list = {}
  for word in text:gmatch "%S+" do list[#list + 1] = word end
  return list
end

local LITERALS = words [[nil true false ... 0 1 2 127 128 129 255 256 65535 65536 65537 0.0 1.0 2.5
  128.0 1000.0 1e15 2^53 1e100 0x7fffffffffffffff "s" "n" "a_string_that_is_too_long_to_be_a_short_one"]]
local BINARY = words "+ - * / // % ^ & | ~ << >> .. == ~= < <= > >= and or and or"
local NAMES = words "a b c d t a b c d t a b c d t _ENV global a_name_that_is_too_long_to_be_a_short_string"

-- In a rule, `$name` is another rule. Each rule's first alternative ends the recursion.
local RULES = {
  name = NAMES,
  literal = LITERALS,
  binary = BINARY,
  exp = {
    "$literal", "$literal", "$name", "$exp $binary $exp", "$exp $binary $exp", "$exp $binary $exp",
    "$literal $binary $name", "$name $binary $literal", "- $exp", "not $exp", "# $exp", "~ $exp",
    "$prefix", "$prefix", "$table", "function $body",
  },
  prefix = { "$name", "$name", "( $exp )", "$prefix . $name", "$prefix [ $exp ]", "$call" },
  call = { "$name ( )", "$prefix $arguments", "$prefix : $name $arguments" },
  arguments = { "( )", "( $list )", "( $list )", '"s"', "$table" },
  list = { "$exp", "$exp", "$exp , $list" },
  table = { "{ }", "{ $fields }", "{ $fields }" },
  fields = { "$exp", "$name = $exp", "[ $exp ] = $exp", "$fields , $fields", "$exp ; $fields" },
  body = { "( ... ) end", "( ... ) $block end", "( a , b ) $block end", "( a , $rest ) $block end" },
  rest = { "...", IS_55 and "... t" or "..." },
  target = { "$name", "$name", "$prefix . $name", "$prefix [ $exp ]" },
  declared = { "$name", "$name", "$name <const>", "$name , $declared", "e <close>" },
  block = { "", "$statement ;", "$statement ; $block", "$statement ; $block", "$statement ; return $list" },
  loop = { "break", "$block", "if $exp then break end $block", "$statement ; do break end $block" },
  statement = {
    "local $name", "local $declared", "local $declared = $list", "local $declared = $list",
    "$target = $list", "$target , $target = $list", "$target , $target , $target = $list", "$call",
    "goto last", "do goto next ; $statement ; ::next:: end", "do ::again:: $statement ; goto again end",
    "do goto next ; $statement ; ::next:: $statement end", "if $exp then $block end",
    "if $exp then $block elseif $exp then $block else $block end", "while $exp do $loop end",
    "repeat $loop until $exp", "for i = $exp , $exp do $loop end", "for a = 1 , 2 , $exp do $loop end",
    "for i , a in $list do $loop end", "do $block end", "local function $name $body",
    "function $name $body", "function $name . $name : $name $body", IS_55 and "$global" or ";",
  },
  global = { "global *", "global <const> *", "global * ; global a , b <const> = $list", "global function c $body" },
}

local function expand(text, depth)
  return (text:gsub("%$(%a+)", function(rule)
    local choices = RULES[rule]
    local is_leaf = choices == NAMES or choices == LITERALS or choices == BINARY
    return expand((depth > 0 or is_leaf) and pick(choices) or choices[1], depth - 1)
  end))
end

local function space()
  return random(300) == 1 and ("\n"):rep(130) or random(5) == 1 and "\n" or " "
end

local function report(text)
  local chunk, message = load(text, "=s", "t")
  if not chunk then return print(cases.literal(message)) end
  local bytes, digest = string.dump(chunk), 0
  for position = 1, #bytes do digest = digest * 1000003 + bytes:byte(position) end
  -- The verifier accepts whatever is compiled, and nothing is lost on the way.
  assert(string.dump(assert(load(bytes))) == bytes)
  print(#bytes, digest, cases.literal(text:sub(-200)))
end

-- Enough constants that the next few no longer fit an operand.
local crowd = {}
for index = 1, 252 do crowd[index] = ("'k%d'"):format(index) end
local OPENINGS = { "", "local a, b, t", "local a <const> = 1 local c, d", "_ = {" .. table.concat(crowd, ",") .. "}" }

for _ = 1, 1500 do
  report(pick(OPENINGS) .. expand(" do $statement ; $block end ::last::", 7):gsub(" ", space))
end

local SCRAPS = words [==[\ " ' [[ ]] [= [=[ ]=] --[[ -- 0x . .. 1e e+ p- \x \x4 \u{ \u{7FFFFFFF} \u{800}
  \z \256 \9 \n ( ) :: < } 1 $ .0x a _]==]
for _, byte in ipairs { "\r", "\n", "\n\r", "\0", "\xE9", " " } do SCRAPS[#SCRAPS + 1] = byte end
for _ = 1, 2000 do
  report(pick { 'x = "%s"', "x = %s", "x = 1%s", "x = [[%s]]" }:gsub("%%s", function() return cases.join(SCRAPS, 5) end))
end
