-- A model's terms as the programs from which src/exact/added.c makes a manufactured source. They
-- restate the graphs and derive nothing, so that the source can judge the generated kernels.
local expression = require "dropbench.model.expression"

local residual = {}

---@alias Step { op: string, operands: integer[]?, variable: string?, number: number? }

local PLACES = { x = 1, y = 2, z = 3, t = 4 }

---@param trace Trace
---@param j integer
---@return Step[] that add ∂_j F_j + B_j ∂_j Q, and −S too along the first axis
local function program(trace, j)
  local steps, leaves, results = {}, { b_floor2 = { op = "constant", number = 0 } }, {}
  for name, place in pairs(PLACES) do leaves[name] = { op = "place", number = place } end
  for _, variable in ipairs(trace.variables) do
    leaves[variable.conserved] = { op = "conserved", variable = variable.name }
    leaves[variable.name] = { op = "primitive", variable = variable.name }
  end
  local function put(step)
    table.insert(steps, step)
    return #steps
  end
  local function slope(step) return put { op = "slope", operands = { step } } end
  local function step_of(root)
    return expression.fold(root, function(node, ...)
      if node.value then return put { op = "constant", number = node.value } end
      if not node.name then return put { op = node.op, operands = { ... } } end
      return leaves[node.name] and put(leaves[node.name]) or slope(put(leaves[node.name:sub(3)]))
    end, results)
  end
  for _, variable in ipairs(trace.variables) do
    local name = variable.conserved
    local function add(step) put { op = "term", variable = variable.name, operands = { step } } end
    if trace.flux[j][name] then add(slope(step_of(trace.flux[j][name]))) end
    if trace.products[j][name] then add(step_of(trace.products[j][name])) end
    if j == 1 and trace.source[name] then add(step_of(-trace.source[name])) end
  end
  return steps
end

---@param trace Trace
---@return { fields: table[], programs: Step[][] } added plain data, for native.exact.manufactured
function residual.of(trace)
  local added = { fields = trace.fields, programs = {} }
  for j = 1, trace.dim do added.programs[j] = program(trace, j) end
  return added
end

return residual
