-- WENO along one axis, as in docs/numerics.md, with polynomials in powers of x on [−½, ½].
local nodal = require "dropbench.plain.nodal"

local weno = {}

local function mean_power(power, centre)
  return ((centre + 0.5) ^ (power + 1) - (centre - 0.5) ^ (power + 1)) / (power + 1)
end

-- Σ_α ∫ ∂^α x^l ∂^α x^m
local function oscillation(l, m)
  local sum, factor = 0, 1
  for order = 1, math.min(l, m) do
    factor = factor * (l - order + 1) * (m - order + 1)
    sum = sum + factor * mean_power(l + m - 2 * order, 0)
  end
  return sum
end

---@param degree integer M
---@param from_averages boolean or else from the values at the centres
---@param centre_only boolean or else to the Gauss points
---@return fun(line: number[][]): number[][] from 2M + 1 cells' states to the middle one's
function weno.new(degree, from_averages, centre_only)
  local n, points = degree + 1, nodal.gauss(degree + 1)
  local form = nodal.matrix(n, n, function(l, m) return oscillation(l - 1, m - 1) end)
  local powers = nodal.matrix(n, n, function(i, l) return (points[i] - 0.5) ^ (l - 1) end)
  local reaches = { degree, 0, degree // 2, degree % 2 == 1 and n // 2 or nil } -- to the left
  local fits = nodal.list(#reaches, function(s)
    return nodal.inverse(nodal.matrix(n, n, function(k, l)
      local centre = k - 1 - reaches[s]
      return from_averages and mean_power(l - 1, centre) or centre ^ (l - 1)
    end))
  end)

  return function(line)
    local own, candidates, roughness, scale = line[n], {}, {}, {}
    local rises = nodal.map(line, function(state) return nodal.plus(state, -1, own) end)
    for s, fit in ipairs(fits) do
      local c = nodal.list(n, function(l) return nodal.blend(fit[l], rises, n - reaches[s]) end)
      c[1] = nodal.plus(c[1], 1, own)
      local values = nodal.list(n, function(i) return nodal.blend(powers[i], c) end)
      candidates[s], roughness[s] = centre_only and { c[1] } or values, {}
      for i = 1, n do
        local formed, value = nodal.blend(form[i], c), values[i]
        for f = 1, #own do
          roughness[s][f] = (roughness[s][f] or 0) + c[i][f] * formed[f]
          scale[f] = (scale[f] or 1e-14) + math.abs(value[f])
        end
      end
    end
    local result = nodal.list(#candidates[1], function() return {} end)
    for f = 1, #own do
      local weights, total = {}, 0
      for s = 1, #fits do
        weights[s] = (s > 2 and 1e5 or 1) / (roughness[s][f] / scale[f] ^ 2 + 1e-14) ^ 8
        total = total + weights[s]
      end
      for i = 1, #result do
        local sum = 0
        for s = 1, #fits do sum = sum + weights[s] * candidates[s][i][f] end
        result[i][f] = sum / total
      end
    end
    return result
  end
end

return weno
