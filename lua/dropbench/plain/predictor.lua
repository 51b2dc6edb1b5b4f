-- The ADER predictor of docs/numerics.md: one cell's polynomial, evolved over a step.
local equations = require "dropbench.plain.equations"
local nodal = require "dropbench.plain.nodal"
local util = require "dropbench.base.util"

local predictor = {}

-- A sweep is the matrix from the rates at t = 0 and at the last sweep's times to the changes at its
-- own. This one integrates the polynomial through the rates.
local function integrating(known, wanted)
  local times = util.extend({ 0 }, (nodal.gauss(known)))
  return util.map(nodal.gauss(wanted), function(time)
    return util.map(nodal.means(times, 0, time), function(mean) return mean * time end)
  end)
end

-- The Galerkin problem in time: K⁻¹M, with K_lm = φ_l(1) φ_m(1) − ∫ φ_l' φ_m.
local function galerkin(order)
  local times, weights = nodal.gauss(order)
  local last, slope = nodal.values(times, 1), nodal.derivative(times)
  local inverse = nodal.inverse(nodal.matrix(order, order, function(l, m)
    return last[l] * last[m] - weights[m] * slope[m][l]
  end))
  return nodal.matrix(order, order + 1, function(l, m)
    return m == 1 and 0 or inverse[l][m - 1] * weights[m - 1]
  end)
end

local function sweeps_of(kind, order)
  if kind == "full" and order > 1 then
    local later = galerkin(order)
    return nodal.list(order, function(s) return s == 1 and integrating(0, order) or later end)
  end
  return nodal.list(order - 1, function(s)
    return integrating(s - 1, s < order - 1 and s or (order + 1) // 2)
  end)
end

---@class Terms at the nodes of a cell
---@field q Box
---@field f Box[] by axis
---@field products Box

---@class Predictor
---@field points number[]
---@field weights number[]
---@field ends Rows the values of the basis at 0 and 1
---@field predict fun(start: Box, dt: number): Terms their means over a step; `start` is in the
---predictor's variables
---@field minus_rate fun(terms: Terms): Box −∂t Q

---@param m Model
---@param degree integer
---@param order integer in time
---@param width number[] of a cell, by axis
---@return Predictor
function predictor.new(m, degree, order, width)
  local points, weights = nodal.gauss(degree + 1)
  local sweeps, derivative = sweeps_of(m.picard, order), nodal.derivative(points)
  local _, time_weights = nodal.gauss(order > 1 and #sweeps[#sweeps] or 1)
  local slopes = nodal.list(m.dim, function(j)
    return nodal.matrix(#points, #points, function(i, k) return derivative[i][k] / width[j] end)
  end)

  local function with_gradient(v, term)
    local d = nodal.list(m.dim, function(j) return nodal.along(slopes[j], v, j) end)
    return nodal.map(v, function(state, k)
      return term(m, state, { d[1][k], d[2] and d[2][k], d[3] and d[3][k] }, true)
    end)
  end

  local function terms_of(box)
    local primitive = m.predictor == "primitive"
    local other = nodal.map(box, function(state)
      return (primitive and equations.conserved or equations.primitive)(m, state)
    end)
    local q, v = primitive and other or box, primitive and box or other
    local f = nodal.list(m.dim, function(j)
      return nodal.map(q, function(state, k) return equations.flux(m, state, v[k], j) end)
    end)
    return { q = q, f = f, products = with_gradient(v, equations.products) }
  end

  local function minus_rate(terms)
    local sum = terms.products
    for j = 1, m.dim do
      local slope = nodal.along(slopes[j], terms.f[j], j)
      sum = nodal.map(sum, function(state, k) return nodal.plus(state, 1, slope[k]) end)
    end
    return sum
  end

  local function rate(box)
    if m.predictor == "primitive" then return with_gradient(box, equations.minus_rate) end
    return minus_rate(terms_of(box))
  end

  local function blend(row, boxes)
    return nodal.map(boxes[1], function(_, k)
      return nodal.blend(row, util.map(boxes, function(box) return box[k] end))
    end)
  end

  local function predict(start, dt)
    local first, states = order > 1 and rate(start), { start }
    for s, sweep in ipairs(sweeps) do
      local rates = util.extend({ first }, s > 1 and util.map(states, rate) or {})
      states = util.map(sweep, function(row)
        return blend({ 1, -dt }, { start, blend(row, rates) })
      end)
    end
    local terms = util.map(states, terms_of)
    local function mean(part) return blend(time_weights, util.map(terms, part)) end
    return {
      q = mean(function(at) return at.q end), products = mean(function(at) return at.products end),
      f = nodal.list(m.dim, function(j) return mean(function(at) return at.f[j] end) end),
    }
  end

  local ends = { nodal.values(points, 0), nodal.values(points, 1) }
  return { points = points, weights = weights, ends = ends, predict = predict,
    minus_rate = minus_rate }
end

return predictor
