-- Von Neumann analysis of upwind ADER-DG for ∂t u + ∂x u = 0, on unit cells, in Legendre's basis;
-- and of the first-order scheme for a wave of any speed.
local matrix = require "dropbench.maths.matrix"

local von_neumann = {}

local ANGLES = 24
local SQUARINGS = 14

---The predictor's mean over a step, Σ (−νD)^m/(m + 1)!, and D times it.
---@param size integer
---@param courant number ν
---@return Matrix mean
---@return Matrix slope
local function predictor(size, courant)
  local derivative = matrix.new(size, size, function(l, k)
    return k > l and (k - l) % 2 == 1 and 2 * (2 * l - 1) or 0
  end)
  local mean = matrix.new(size, size, function() return 0 end)
  for m = size, 1, -1 do
    local slope = matrix.product(derivative, mean)
    mean = matrix.new(size, size, function(l, k)
      return (l == k and 1 or 0) - courant / (m + 1) * slope[k][l]
    end)
  end
  return mean, matrix.product(derivative, mean)
end

---What a step does to the mode exp(iθx): the complex matrix A + iB, as [A −B; B A].
---@param size integer
---@param courant number
---@param theta number
---@return Matrix
local function amplification(size, courant, theta)
  local mean, slope = predictor(size, courant)
  return matrix.new(2 * size, 2 * size, function(row, column)
    local l, k, left, right = (row - 1) % size + 1, (column - 1) % size + 1, 0, 0
    for j = 1, size do left, right = left - (-1) ^ j * mean[k][j], right + mean[k][j] end
    local lift = -(-1) ^ l * (2 * l - 1)
    if (row > size) ~= (column > size) then
      return (row > size and -1 or 1) * courant * lift * math.sin(theta) * right
    end
    return (l == k and 1 or 0) - courant * (slope[k][l] + lift * (left - math.cos(theta) * right))
  end)
end

---The limit of ‖Gⁿ‖^(1/n).
---@param g Matrix
---@return number
local function spectral_radius(g)
  local logarithm = 0
  for s = 0, SQUARINGS do
    local norm = 0
    for _, column in ipairs(g) do norm = math.max(norm, matrix.norm(column)) end
    logarithm = logarithm + math.log(norm) / 2 ^ s
    local scaled = matrix.new(#g, #g, function(i, j) return g[j][i] / norm end)
    g = matrix.product(scaled, scaled)
  end
  return math.exp(logarithm)
end

---The greatest factor by which a mode grows in a step, to about 1e-4.
---@param degree integer
---@param courant number λΔt/Δx
---@return number
function von_neumann.growth(degree, courant)
  local greatest = 0
  for j = 0, ANGLES do
    local g = amplification(degree + 1, courant, math.pi * j / ANGLES)
    greatest = math.max(greatest, spectral_radius(g))
  end
  return greatest
end

---A step of the first-order scheme with the HLL flux multiplies a wave of speed λ by
---  g = 1 − (Δt/h) [iλ sin kh + q (1 − cos kh)],   q = ((S_R + S_L) λ − 2 S_L S_R)/(S_R − S_L).
---@param speed number λ
---@param low number the least signal speed; S_L is this, or 0 if that is less
---@param high number the greatest; S_R is this, or 0 if that is more
---@param ratio number Δt/h
---@param kh number
---@return number gain |g|
---@return number lag of g behind the exact wave
function von_neumann.hll(speed, low, high, ratio, kh)
  low, high = math.min(low, 0), math.max(high, 0)
  local q = ((high + low) * speed - 2 * low * high) / (high - low)
  local re, im = 1 - ratio * q * (1 - math.cos(kh)), -ratio * speed * math.sin(kh)
  return math.sqrt(re ^ 2 + im ^ 2), math.atan(im, re) + ratio * speed * kh
end

return von_neumann
