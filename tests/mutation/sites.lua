-- The places in a C text where a random mutant may lie. docs/mutation.md states these rules.
local sites = {}

local OPERATORS = {
  ["+"] = { "-" }, ["-"] = { "+" }, ["*"] = { "/" }, ["/"] = { "*" }, ["%"] = { "/" },
  ["+="] = { "-=" }, ["-="] = { "+=" }, ["*="] = { "/=" }, ["/="] = { "*=" },
  ["<"] = { "<=", ">=" }, ["<="] = { "<", ">" }, [">"] = { ">=", "<=" }, [">="] = { ">", "<" },
  ["=="] = { "!=" }, ["!="] = { "==" }, ["&&"] = { "||" }, ["||"] = { "&&" },
  ["&"] = { "|" }, ["|"] = { "&" }, ["^"] = { "|" }, ["&="] = { "|=" }, ["|="] = { "&=" },
  ["<<"] = { ">>" }, [">>"] = { "<<" },
}
local PREFIXES = { ["-"] = { "+" }, ["!"] = { "" }, ["~"] = { "" } }

-- Operators that are written as functions.
local FUNCTIONS = {}
for one, other in pairs {
  fmin = "fmax", fminl = "fmaxl", vmin = "vmax", db_smaller = "db_larger", lesser = "greater",
  add = "sub", mul = "over", dual_add = "dual_sub", dual_mul = "dual_div",
} do
  FUNCTIONS[one], FUNCTIONS[other] = { other }, { one }
end

local TYPES = " void bool char int long unsigned float double complex vreal vmask "
local KEYWORDS = " return case else sizeof "

-- The first that matches makes the token; what has no kind is left out.
local TOKENS = {
  { "^%s+" }, { "^/%*.-%*/" }, { "^//[^\n]*" },
  { "^##" }, { "^#%s*define" }, { "^#[^\n]*" },
  { "^%.?%d[%d.]*[eE][+-]?%d+%a*", "number" }, { "^%.?%d[%w.]*", "number" },
  { "^[%a_][%w_]*", "name" },
  { "^%->", "mark" }, { "^%+%+", "mark" }, { "^%-%-", "mark" }, { "^&&", "mark" },
  { "^||", "mark" }, { "^<<=?", "mark" }, { "^>>=?", "mark" }, { "^[-+*/%%<>=!&|^]=", "mark" },
  { "^.", "mark" },
}

local function scan(text, first)
  local quote = text:match("^[\"']", first)
  if quote then
    local last = first + 1
    while last < #text and text:sub(last, last) ~= quote do
      last = last + (text:sub(last, last) == "\\" and 2 or 1)
    end
    return last, "text"
  end
  for _, token in ipairs(TOKENS) do
    local _, last = text:find(token[1], first)
    if last then return last, token[2] end
  end
end

local function tokens_of(text)
  local tokens, first = {}, 1
  while first <= #text do
    local last, kind = scan(text, first)
    tokens[#tokens + 1] = kind and { kind = kind, first = first, text = text:sub(first, last) }
    first = last + 1
  end
  return tokens
end

local function is_among(words, token) return words:find(" " .. token.text .. " ", 1, true) end

local function is_type(token)
  return token.kind == "name"
    and (is_among(TYPES, token) or token.text:find "^%u.*%l" or token.text:find "_t$")
end

local function ends_operand(token)
  if token.kind == "mark" then return is_among(" ) ] ++ -- ", token) end
  return not is_among(KEYWORDS, token)
end

local function changed_numbers(text)
  local digits, suffix = text:match "^(0[xX]%x+)(%a*)$"
  if not digits then digits, suffix = text:match "^(.-)(%a*)$" end
  local value = tonumber(digits)
  if math.type(value) == "integer" then
    return { (value + 1) .. suffix, value == 0 and "(-1)" or (value - 1) .. suffix }
  end
  return value == 0 and { "1.0" } or { "(2 * " .. text .. ")", "(" .. text .. " / 2)" }
end

-- The kind of site that a token is, and what may take its place.
local function changes_of(token, before, after)
  local text = token.text
  if token.kind == "number" then return "constant", changed_numbers(text) end
  if text == "true" or text == "false" then return "constant", { tostring(text == "false") } end
  if token.kind == "name" then return "operator", after.text == "(" and FUNCTIONS[text] end
  return "operator", (ends_operand(before) and OPERATORS or PREFIXES)[text]
end

-- Follows declarations within one pair of brackets, where * and [ ] make types and not values.
local function follow(level, token)
  if is_type(token) then level.declares, level.initialises = true, false end
  if token.text == "=" or token.text == "," then level.initialises = token.text == "=" end
  if token.text == ";" or token.text == "}" then level.declares = false end
  level.in_type = level.declares and not level.initialises
end

-- Returns a list of { kind, first, last, replacements }, with positions in bytes.
function sites.of(text)
  local found, tokens, levels = {}, tokens_of(text), { {} }
  local function add(kind, first, last, replacements)
    table.insert(found, { kind = kind, first = first, last = last, replacements = replacements })
  end
  local NOTHING = { kind = "mark", text = ";" }
  for i, token in ipairs(tokens) do
    local level = levels[#levels]
    if is_among(" ( [ { ", token) then
      table.insert(levels, { start = i, size = level.size or token.text == "[" and level.in_type })
    elseif is_among(" ) ] } ", token) then
      local first = tokens[table.remove(levels).start + 1]
      local literal = first == token or first == tokens[i - 1] and first.kind == "number"
      if token.text == "]" and not level.size and not literal then
        add("index", first.first, token.first - 1, { "0" })
      end
    elseif not level.size and not (level.in_type and token.text == "*") then
      local kind, changes = changes_of(token, tokens[i - 1] or NOTHING, tokens[i + 1] or NOTHING)
      if changes then add(kind, token.first, token.first + #token.text - 1, changes) end
    end
    follow(levels[#levels], token)
  end
  return found
end

return sites
