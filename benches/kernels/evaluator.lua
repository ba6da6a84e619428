-- A tokenizer, a parser and a tree-walking evaluator for arithmetic: branchy code on strings.

local function tokenize(source)
  local tokens, position = {}, 1
  while position <= #source do
    local character = source:sub(position, position)
    if character >= "0" and character <= "9" then
      local digits = source:match("^%d+", position)
      tokens[#tokens + 1] = { kind = "number", value = tonumber(digits) }
      position = position + #digits
    elseif character >= "a" and character <= "z" then
      local name = source:match("^%a+", position)
      tokens[#tokens + 1] = { kind = "name", name = name }
      position = position + #name
    else
      if character ~= " " then tokens[#tokens + 1] = { kind = character } end
      position = position + 1
    end
  end
  tokens[#tokens + 1] = { kind = "end" }
  return tokens
end

local precedence = { ["<"] = 1, ["+"] = 2, ["-"] = 2, ["*"] = 3, ["%"] = 3 }

local function parse(tokens)
  local position = 0
  local function advance()
    position = position + 1
    return tokens[position]
  end
  local function expression(floor)
    local node = advance()
    if node.kind == "(" then
      node = expression(0)
      assert(advance().kind == ")")
    end
    while (precedence[tokens[position + 1].kind] or 0) > floor do
      local operator = advance().kind
      node = { kind = operator, left = node, right = expression(precedence[operator]) }
    end
    return node
  end
  return expression(0)
end

local function evaluate(node, variables)
  local kind = node.kind
  if kind == "number" then return node.value end
  if kind == "name" then return variables[node.name] end
  local left, right = evaluate(node.left, variables), evaluate(node.right, variables)
  if kind == "+" then
    return left + right
  elseif kind == "-" then
    return left - right
  elseif kind == "*" then
    return left * right
  elseif kind == "%" then
    return left % right
  end
  return left < right and 1 or 0
end

local result = 0
for round = 1, 5000 do
  local tree = parse(tokenize("(total * 31 + (step - " .. round .. ") * (step < 12) + step * step % 7) % 65521"))
  for step = 1, 40 do result = evaluate(tree, { total = result, step = step }) end
end
assert(result == 43289, result)
