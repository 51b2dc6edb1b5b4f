-- Is the model strongly hyperbolic, and does its speed bound hold? Both are asked of plane waves
-- along each axis, and the first also in oblique directions.
local eigenvalues = require "dropbench.maths.eigen.values"
local equations = require "dropbench.problem.equations"
local regimes = require "dropbench.examine.regimes"
local spectrum = require "dropbench.maths.eigen.spectrum"
local util = require "dropbench.base.util"

local waves = {}

local OBLIQUE = 2 -- directions at each state

---@class Wave the plane waves in one direction at one state
---@field point Point
---@field number integer of the state
---@field direction number[]
---@field axis integer? if it is one
---@field values Eigenvalue[] of λ − u·n
---@field radius number
---@field imaginary number the greatest imaginary part, over the radius
---@field vectors integer? independent eigenvectors, if the eigenvalues are real
---@field lacking number? the λ − u·n that lacks one
---@field bound number? the solver's, along an axis

---@param point Point
---@param direction number[]
---@return Wave? nil if the matrix is not finite
local function along(point, direction)
  local a = point:waves(direction)
  local values = eigenvalues.of(a)
  if not values then return nil end
  local radius, imaginary = eigenvalues.radius(values)
  local wave = { point = point, direction = direction, values = values, radius = radius,
    imaginary = imaginary > 0 and imaginary / radius or 0 }
  for _, value in ipairs(imaginary == 0 and values or {}) do
    local count = spectrum.geometric_multiplicity(a, value)
    wave.vectors = (wave.vectors or 0) + count
    if count < value.multiplicity then
      wave.lacking = math.abs(value.re) > 1e-9 * radius and value.re or 0
    end
  end
  return wave
end

---@param samples Sample[]
---@param draw Random
---@return Wave[]
function waves.of(samples, draw)
  local list = {}
  for number, sample in ipairs(samples) do
    local point, dim = sample.point, sample.point.equations.dim
    for j = 1, dim + (dim > 1 and OBLIQUE or 0) do
      local axis = j <= dim and j or nil
      local wave = along(point, axis and equations.axis(j) or regimes.direction(dim, draw))
      list[#list + 1] = wave
        and util.merged(wave, { number = number, axis = axis, bound = axis and point:bound(j) })
    end
  end
  return list
end

---@param wave Wave
---@return string its direction and state
function waves.describe(wave)
  return ("along %s at %s"):format(wave.axis and ("xyz"):sub(wave.axis, wave.axis)
    or ("(%.2f, %.2f, %.2f)"):format(table.unpack(wave.direction)), wave.point:describe())
end

return waves
