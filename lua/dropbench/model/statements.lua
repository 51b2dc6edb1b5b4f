-- Graphs as straight-line C on `vreal`. No name or other text from a script enters it.
local expression = require "dropbench.model.expression"
local util = require "dropbench.base.util"

local statements = {}

local FORMS = {
  add = "%s + %s", sub = "%s - %s", mul = "%s * %s", div = "%s / %s", neg = "-%s",
  pow = "vpow(%s, %s)", min = "vmin(%s, %s)", max = "vmax(%s, %s)",
  if_less = "vselect(%s < %s, %s, %s)",
}
for name in ("sqrt exp log sin cos atan tanh abs"):gmatch "%S+" do
  FORMS[name] = "v" .. name .. "(%s)"
end

---A division takes as long as some thirty products, so each divisor is inverted once. The compiler
---then shares the inverses of ρ and |b| with the base's terms.
---@param node Node
---@param ... Node its operands, rewritten
---@return Node
local function with_inverses(node, ...)
  local a, b = ...
  if node.op == "div" then return a * (1 / b) end
  return a and expression.apply(node.op, ...) or node
end

---@class Writer
---@field constants number[] what the code reads from the array `k`
---@field places table<Node, integer> of constants in that array
---@field leaves table<string, string> the C for each variable
local Writer = {}

---@param leaves table<string, string>
---@return Writer
function statements.writer(leaves)
  return setmetatable({ constants = {}, places = {}, leaves = leaves }, { __index = Writer })
end

---@param node Node
---@return string
function Writer:constant(node)
  if node.value == 0 or node.value == 1 then return ("vsplat(%d)"):format(node.value) end
  if not self.places[node] then
    self.places[node] = #self.constants
    table.insert(self.constants, node.value)
  end
  return ("vsplat(k[%d])"):format(self.places[node])
end

---@param outputs { [1]: string, [2]: Term }[] statements with %s for a value, and that value
---@return string[] lines that compute all the values, and then the statements
function Writer:lines(outputs)
  local rewritten, lines, texts = {}, {}, {}
  local roots = util.map(outputs, function(output)
    return expression.fold(output[2], with_inverses, rewritten)
  end)
  for _, node in ipairs(expression.order(roots)) do
    if node.name or node.value then
      texts[node] = node.value and self:constant(node) or assert(self.leaves[node.name], node.name)
    else
      local operands = util.map(node.operands, function(operand) return texts[operand] end)
      texts[node] = "t" .. #lines
      table.insert(lines,
        ("const vreal %s = %s;"):format(texts[node], FORMS[node.op]:format(table.unpack(operands))))
    end
  end
  for i, output in ipairs(outputs) do table.insert(lines, output[1]:format(texts[roots[i]])) end
  return lines
end

return statements
