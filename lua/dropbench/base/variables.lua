-- The standard variables, from the solver's table (src/base/variables.c).
local native = require "dropbench.native.model"
local util = require "dropbench.base.util"

local variables = {
  ---@type { name: string, conserved: string, parity: integer[] }[] in the order of a state
  ALL = native.variables,
  PRIMITIVE = util.map(native.variables, function(variable) return variable.name end),
  CONSERVED = util.map(native.variables, function(variable) return variable.conserved end),
  DERIVED = native.derived, -- what else a state can be sampled for
  MOST_EXTRA = native.most_extra_fields, -- that a model can add, besides ψ
}

---Plane flow is its own mirror image in z. One dimension keeps every component.
---@param variable { parity: integer[] }
---@param dim integer
---@return boolean
function variables.exists(variable, dim) return dim ~= 2 or variable.parity[3] == 1 end

---@param primitive string[]
---@param conserved string[]
---@return string[] each name once, the primitive ones first
function variables.both_forms(primitive, conserved)
  return util.extend(util.merged(primitive), util.filter(conserved, function(name)
    return not util.index_of(primitive, name)
  end))
end

return variables
