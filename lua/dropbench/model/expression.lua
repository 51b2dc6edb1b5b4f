-- Expression graphs. Arithmetic on a node gives a node, so a function that is called on nodes
-- leaves the graph of what it computes. Equal nodes are one table.
local failure = require "dropbench.base.failure"
local util = require "dropbench.base.util"

local expression = { MOST_NODES = 5000 } -- that one function of a script may make

---@class Node
---@field op string "constant", "variable", or a key of OPERATIONS
---@field operands Node[]
---@field value number? of a constant
---@field name string? of a variable
---@field id integer differs from process to process: nothing lasting may depend on it
---@field place string? "file:line" where a script last made it
local Node = { __name = "symbol" }

---@alias Term Node|number

---Each operation on numbers. Its number of parameters is the operation's.
---@type table<string, function>
local OPERATIONS = {
  add = function(a, b) return a + b end,
  sub = function(a, b) return a - b end,
  mul = function(a, b) return a * b end,
  div = function(a, b) return a / b end,
  pow = function(a, b) return a ^ b end,
  neg = function(a) return -a end,
  sqrt = function(a) return math.sqrt(a) end,
  exp = function(a) return math.exp(a) end,
  log = function(a) return math.log(a) end,
  sin = function(a) return math.sin(a) end,
  cos = function(a) return math.cos(a) end,
  atan = function(a) return math.atan(a) end,
  tanh = function(a)
    if math.abs(a) > 20 then return a / math.abs(a) end
    local e = math.exp(2 * a) -- Kahan's form of e − 1 keeps the digits of a small argument
    return e == 1 and a or (e - 1) * (2 * a / math.log(e)) / (e + 1)
  end,
  abs = function(a) return math.abs(a) end,
  min = function(a, b) return math.min(a, b) end,
  max = function(a, b) return math.max(a, b) end,
  if_less = function(a, b, yes, no) return a < b and yes or no end,
}

local known, count = setmetatable({}, { __mode = "v" }), 0
local watched = nil -- while a script's function runs: { made = the set of its nodes, count }

---@param value any
---@return boolean
function expression.is_node(value) return getmetatable(value) == Node end

---@return string? "file:line" of the script behind the present call
function expression.script_place()
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "Sl")
    if not frame then return nil end
    if failure.is_script(frame) then
      return ("%s:%d"):format(frame.source:sub(2), frame.currentline)
    end
  end
end

---@param key string
---@param fields table of the node, if there is none with this key
---@return Node
local function shared(key, fields)
  local node = known[key]
  if not node then
    count = count + 1
    node = setmetatable(fields, Node)
    node.id, known[key] = count, node
  end
  if watched and not watched.made[node] then
    watched.made[node], watched.count = true, watched.count + 1
    node.place = expression.script_place()
    if watched.count > expression.MOST_NODES then
      failure.input("this function takes more than %d operations and constants, which is too "
        .. "many to compile; shorten its loops", expression.MOST_NODES)
    end
  end
  return node
end

---@param name string
---@return Node
function expression.variable(name)
  return shared("variable " .. name, { op = "variable", name = name, operands = {} })
end

---A node as it is, and a number as a constant.
---@param term Term
---@return Node
function expression.of(term)
  if expression.is_node(term) then return term end
  if type(term) ~= "number" then
    failure.input("a formula takes numbers and symbols, not %s",
      term == nil and "nil, as is a parameter that is unset or does not apply to this run"
      or type(term) == "table" and "a table; take one component of a vector, as in s.b[j]"
      or "a " .. type(term))
  elseif not util.is_finite(term) then
    failure.input("a constant in this formula is %s; look for a division by zero, or for the "
      .. "root or logarithm of a negative number", util.number_text(term))
  end
  term = term + 0.0 -- also turns −0 into 0
  return shared(("%a"):format(term), { op = "constant", value = term, operands = {} })
end

local of = expression.of
local apply

---x^n by squaring.
---@param x Node
---@param n integer above 0
---@return Node
local function power(x, n)
  if n == 1 then return x end
  local half = power(x, n // 2)
  return n % 2 == 0 and half * half or half * half * x
end

---Simpler forms, where there are any. None changes a finite result by more than round-off.
---@type table<string, fun(...: Node): Term?>
local SIMPLER = {
  add = function(a, b)
    return a.value == 0 and b or b.value == 0 and a or b.op == "neg" and a - b.operands[1]
  end,
  sub = function(a, b)
    return b.value == 0 and a or a.value == 0 and -b or rawequal(a, b) and 0
      or b.op == "neg" and a + b.operands[1]
  end,
  mul = function(a, b)
    if b.value then a, b = b, a end
    return a.value == 0 and 0 or a.value == 1 and b or a.value == -1 and -b
  end,
  div = function(a, b)
    if b.value == 0 then failure.input("this formula divides by zero") end
    return a.value == 0 and 0 or b.value == 1 and a
  end,
  pow = function(a, b)
    -- Compiled, any other power is exp(b log a), which a negative base cannot take.
    local n = b.value and math.abs(b.value) <= 1024 and math.tointeger(2 * b.value)
    if not n then return nil end
    if n <= 0 then return n == 0 and 1 or 1 / a ^ -b.value end
    return n % 2 == 0 and power(a, n // 2) or a ^ (n // 2) * apply("sqrt", a)
  end,
  neg = function(a) return a.op == "neg" and a.operands[1] end,
  min = function(a, b) return rawequal(a, b) and a end,
  max = function(a, b) return rawequal(a, b) and a end,
  if_less = function(a, b, yes, no)
    return a.value and b.value and (a.value < b.value and yes or no) or rawequal(yes, no) and yes
  end,
}

---@param op string
---@param ... Term
---@return Node
function apply(op, ...)
  local operands, ids, numbers = { ... }, {}, {}
  for i = 1, select("#", ...) do
    operands[i] = of(operands[i])
    ids[i], numbers[#numbers + 1] = operands[i].id, operands[i].value
  end
  if #numbers == #ids then return of(OPERATIONS[op](table.unpack(numbers))) end
  local simpler = SIMPLER[op] and SIMPLER[op](table.unpack(operands))
  if simpler then return of(simpler) end
  return shared(op .. " " .. table.concat(ids, " "), { op = op, operands = operands })
end
expression.apply = apply

---What scripts see as `dropbench.math`. Given numbers alone, each function gives a number.
expression.math = { pi = math.pi }
for name in ("sqrt exp log sin cos atan tanh abs min max if_less"):gmatch "%S+" do
  local wanted = debug.getinfo(OPERATIONS[name], "u").nparams
  local function call(...)
    local given, numeric = table.pack(...), true
    if given.n > 2 and wanted == 2 then return call(call((...), given[2]), select(3, ...)) end
    if given.n ~= wanted then
      failure.input("%s takes %d argument%s, not %d", name, wanted, wanted > 1 and "s" or "",
        given.n)
    end
    for i = 1, wanted do numeric = numeric and type(given[i]) == "number" end
    if numeric then return OPERATIONS[name](...) end
    return apply(name, ...)
  end
  expression.math[name] = call
end

for op in ("add sub mul div pow"):gmatch "%S+" do
  Node["__" .. op] = function(a, b) return apply(op, a, b) end
end
function Node.__unm(a) return apply("neg", a) end

local function refuse_comparison()
  failure.input("a symbol stands for all states at once, so Lua cannot compare it; write "
    .. "dropbench.math.if_less(a, b, yes, no), or dropbench.math.min or max")
end
Node.__lt, Node.__le = refuse_comparison, refuse_comparison
function Node.__eq() return watched and refuse_comparison() end

for event, sign in pairs { mod = "%", idiv = "//", concat = "..", len = "#", band = "&", bor = "|",
  bxor = "~", bnot = "~", shl = "<<", shr = ">>" } do
  Node["__" .. event] = function()
    failure.input("a symbol does not take '%s'; it takes + - * / ^ and the functions of "
      .. "dropbench.math", sign)
  end
end

function Node.__index(node, key)
  if type(key) ~= "number" then return nil end
  failure.input("%s is one number and has no components; the vectors are velocity, momentum, b, "
    .. "n, position and the model's own", rawget(node, "name") or "this symbol")
end

---Calls a script's function, and notes where it makes each node.
---@param action function
---@param ... any
---@return any
function expression.watch(action, ...)
  local outer = watched
  local _ <close> = setmetatable({}, { __close = function() watched = outer end })
  watched = { made = {}, count = 0 }
  return (action(...))
end

---Each node under the roots once, after its operands. The order depends on the graphs alone.
---@param roots Node[]
---@return Node[]
function expression.order(roots)
  local list, seen = {}, {}
  local function visit(node)
    if seen[node] then return end
    seen[node] = true
    for _, operand in ipairs(node.operands) do visit(operand) end
    list[#list + 1] = node
  end
  for _, root in ipairs(roots) do visit(root) end
  return list
end

---Computes something for each node from what its operands gave.
---@param root Term
---@param rule fun(node: Node, ...: any): any not nil
---@param results table<Node, any>? those known, to share among calls with the same rule
---@return any
function expression.fold(root, rule, results)
  results = results or {}
  local function visit(node)
    if results[node] == nil then
      results[node] = rule(node, table.unpack(util.map(node.operands, visit)))
    end
    return results[node]
  end
  return visit(of(root))
end

---@param roots Node[]
---@return table<string, true> the names of the variables that they read
function expression.variables(roots)
  local names = {}
  for _, node in ipairs(expression.order(roots)) do
    if node.name then names[node.name] = true end
  end
  return names
end

---@param root Term
---@param values table<string, number> by variable
---@param results table? as in `fold`
---@return number
function expression.evaluate(root, values, results)
  return expression.fold(root, function(node, ...)
    if node.name then return values[node.name] or error("no value for " .. node.name) end
    return node.value or OPERATIONS[node.op](...)
  end, results)
end

---@param root Term
---@param terms table<string, Term> to stand for these variables
---@param results table? as in `fold`
---@return Node
function expression.substitute(root, terms, results)
  return expression.fold(root, function(node, ...)
    if node.name then return of(terms[node.name] or node) end
    return node.value and node or apply(node.op, ...)
  end, results)
end

---The change of f = op(a, b, …), given those of its operands. At a kink it is that of one side.
---@type table<string, fun(f: Node, x: Node[], ...: Node): Node>
local CHANGES = {
  add = function(_, _, da, db) return da + db end,
  sub = function(_, _, da, db) return da - db end,
  mul = function(_, x, da, db) return da * x[2] + x[1] * db end,
  div = function(f, x, da, db) return (da - f * db) / x[2] end,
  pow = function(f, x, da, db)
    local by_base = da.value == 0 and da or x[2] * x[1] ^ (x[2] - 1) * da
    return db.value == 0 and by_base or by_base + f * apply("log", x[1]) * db
  end,
  neg = function(_, _, da) return -da end,
  sqrt = function(f, _, da) return apply("if_less", 0, f, 0.5 * da / f, 0) end, -- for |u| at rest
  exp = function(f, _, da) return f * da end,
  log = function(_, x, da) return da / x[1] end,
  sin = function(_, x, da) return apply("cos", x[1]) * da end,
  cos = function(_, x, da) return -apply("sin", x[1]) * da end,
  atan = function(_, x, da) return da / (1 + x[1] * x[1]) end,
  tanh = function(f, _, da) return (1 - f * f) * da end,
  abs = function(_, x, da) return apply("if_less", x[1], 0, -da, da) end,
  min = function(_, x, da, db) return apply("if_less", x[1], x[2], da, db) end,
  max = function(_, x, da, db) return apply("if_less", x[2], x[1], da, db) end,
  if_less = function(_, x, _, _, yes, no) return apply("if_less", x[1], x[2], yes, no) end,
}

---@param root Term
---@param by string|table<string, Term> a variable; or a direction, as the change of each variable
---@param results table? as in `fold`
---@return Node
function expression.derivative(root, by, results)
  local changes = type(by) == "string" and { [by] = 1 } or by
  return expression.fold(root, function(node, ...)
    if node.name or node.value then return of(changes[node.name] or 0) end
    return CHANGES[node.op](node, node.operands, ...)
  end, results)
end

local SIGNS = { add = "+", sub = "-", mul = "*", div = "/", pow = "^" }

---As a formula, cut short if it is long.
---@param root Node
---@return string
function Node.__tostring(root)
  return expression.fold(root, function(node, a, b, ...)
    if node.name or node.value then return node.name or util.number_text(node.value) end
    return util.shortened(SIGNS[node.op] and ("(%s %s %s)"):format(a, SIGNS[node.op], b)
      or node.op == "neg" and "-" .. a
      or ("%s(%s)"):format(node.op, table.concat({ a, b, ... }, ", ")), 400)
  end)
end

return expression
