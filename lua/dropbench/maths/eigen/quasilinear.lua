-- The matrix C_j of ∂t V + C_j ∂_j V = 0, from the code that the solver runs.
local matrix = require "dropbench.maths.matrix"
local util = require "dropbench.base.util"

local quasilinear = {}

local VARIABLES = 14

-- For states of order one, truncation (h⁴) and round-off (1e-16/h) are both near 1e-12.
local STEP = 5e-4

---@param j integer
---@return number[]
local function unit(j)
  return matrix.new(VARIABLES, 1, function(i) return i == j and 1 or 0 end)[1]
end

---@param f fun(state: number[]): number[]
---@param state number[]
---@return Matrix by central differences of fourth order
local function jacobian(f, state)
  local columns = {}
  for j = 1, VARIABLES do
    local function difference(h)
      local ahead, behind = util.merged(state), util.merged(state)
      ahead[j], behind[j] = state[j] + h, state[j] - h
      return matrix.combine(0.5 / h, f(ahead), -0.5 / h, f(behind))
    end
    columns[j] = matrix.combine(4 / 3, difference(STEP), -1 / 3, difference(2 * STEP))
  end
  return columns
end

---C_j = (∂Q/∂V)⁻¹ (∂F_j/∂V + B_j ∂Q/∂V), from the fluxes and products of the corrector.
---@param model userdata of dropbench.native.model
---@param state number[] primitive, with entries of order one
---@param axis integer
---@return Matrix
function quasilinear.from_fluxes(model, state, axis)
  local q = model:to_conserved(state)
  local dq = jacobian(function(v) return model:to_conserved(v) end, state)
  local df = jacobian(function(v) return model:flux(model:to_conserved(v), axis) end, state)
  local columns = {}
  for j = 1, VARIABLES do
    local minus_rate = matrix.combine(1, df[j], 1, model:products(q, axis, dq[j]))
    columns[j] = matrix.least_squares(dq, minus_rate)
  end
  return columns
end

---The same matrix, from the primitive form that the predictor uses.
---@param model userdata
---@param state number[]
---@param axis integer
---@return Matrix
function quasilinear.from_primitive_form(model, state, axis)
  local rates = {}
  for j = 1, VARIABLES do rates[j] = model:primitive_rate(state, axis, unit(j)) end
  return matrix.new(VARIABLES, VARIABLES, function(i, j) return -rates[j][i] end)
end

return quasilinear
