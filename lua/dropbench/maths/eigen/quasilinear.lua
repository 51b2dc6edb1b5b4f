-- The matrix C_j of ∂t V + C_j ∂_j V = 0, from the code that the solver runs.
local matrix = require "dropbench.maths.matrix"
local util = require "dropbench.base.util"

local quasilinear = {}

-- For states of order one, truncation (h⁴) and round-off (1e-16/h) are both near 1e-12.
local STEP = 5e-4

-- A slope beside which no source counts. The rate is linear in it, and a power of two is exact.
local STEEP = 2 ^ 100

---@param f fun(state: number[]): number[]
---@param state number[]
---@param direction number[] whose entries are of the size of the state's, or less
---@return number[] the derivative of f along it, by central differences of fourth order
function quasilinear.derivative(f, state, direction)
  local function difference(h)
    return matrix.combine(0.5 / h, f(matrix.combine(1, state, h, direction)),
      -0.5 / h, f(matrix.combine(1, state, -h, direction)))
  end
  return matrix.combine(4 / 3, difference(STEP), -1 / 3, difference(2 * STEP))
end

---@param f fun(state: number[]): number[]
---@param state number[]
---@return Matrix
local function jacobian(f, state)
  return util.map(matrix.diagonal(#state, 1), function(unit)
    return quasilinear.derivative(f, state, unit)
  end)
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
  for j = 1, #state do
    local minus_rate = matrix.combine(1, df[j], 1, model:products(q, axis, dq[j]))
    columns[j] = matrix.least_squares(dq, minus_rate)
  end
  return columns
end

---The same matrix, from the primitive form that the predictor uses. It is exact to round-off, at
---a state of any size.
---@param model userdata|Equations
---@param state number[]
---@param axis integer
---@param place number[]? x, y, z and t
---@return Matrix
function quasilinear.from_primitive_form(model, state, axis, place)
  local uniform = model:primitive_rate(state, axis, matrix.combine(0, state, 0, state), place)
  return util.map(matrix.diagonal(#state, STEEP), function(slope)
    local rate = model:primitive_rate(state, axis, slope, place)
    return matrix.combine(1 / STEEP, uniform, -1 / STEEP, rate)
  end)
end

return quasilinear
