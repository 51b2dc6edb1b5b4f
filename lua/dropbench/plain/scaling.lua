-- The scaling that `alpha_bound` asks for, as in docs/numerics.md.
local equations = require "dropbench.plain.equations"
local nodal = require "dropbench.plain.nodal"
local util = require "dropbench.base.util"

local scaling = {}

local ALPHA = util.index_of(equations.PRIMITIVE, "alpha1")
local ROUND_OFF = 1e-14

-- The greatest θ for a mean of α1 and the values that it is drawn from.
local function factor(bound, mean, values)
  local least = mean > bound and bound or math.max(2 * mean - bound, mean / 2)
  local greatest = mean < 1 - bound and 1 - bound or math.min(2 * mean - 1 + bound, (1 + mean) / 2)
  local theta = 1
  for _, value in ipairs(bound > 0 and mean > 0 and mean < 1 and values or {}) do
    if value < least - ROUND_OFF then
      theta = math.min(theta, (least - mean) / (value - mean))
    end
    if value > greatest + ROUND_OFF then
      theta = math.min(theta, (greatest - mean) / (value - mean))
    end
  end
  return theta
end

---@param m Model
---@param weights number[] of the states along an axis
---@param states Box of a cell
---@return Box
---@return boolean whether they have changed
function scaling.of_states(m, weights, states)
  local mean = nodal.across({ weights }, states, m.dim)[1]
  local theta = factor(m.alpha_bound, mean[ALPHA], util.map(states, function(q)
    return q[ALPHA]
  end))
  if theta == 1 then return states, false end
  return nodal.map(states, function(q) return nodal.blend({ theta, 1 - theta }, { q, mean }) end),
    true
end

---@param m Model
---@param average number[] of a finite volume
---@param traces Trace[][] its own, by axis and side
---@return number θ
function scaling.of_volume(m, average, traces)
  local values = {}
  for _, sides in ipairs(traces) do
    for _, trace in ipairs(sides) do
      util.extend(values, { trace.mean[ALPHA], 2 * average[ALPHA] - trace.mean[ALPHA] })
    end
  end
  return factor(m.alpha_bound, average[ALPHA], values)
end

return scaling
