-- The flows in which a model is examined. Its parameters may be meant for numbers of order one, or
-- for the paper's droplets in SI units, so there is a regime for each.
local matrix = require "dropbench.maths.matrix"
local util = require "dropbench.base.util"

local regimes = {}

---@class Regime
---@field name string
---@field label string
---@field fluids table<string, number> with sigma
---@field units table<string, number> by which a variable of order one is multiplied
---@field width number of an interface, which is 1/|b|
---@field box number the side of a cube about the origin, which holds the flow
---@field duration number

---@type Regime[]
regimes.ALL = {
  { name = "unit", label = "order one", width = 1, box = 1, duration = 1, units = {},
    fluids = { gamma1 = 3, pi1 = 0.9, gamma2 = 1.4, pi2 = 0.2, sigma = 0.8 } },
  -- The transport case.
  { name = "paper", label = "paper's scales", width = 1e-3, box = 12e-3, duration = 20e-3,
    units = { rho1 = 500, u = 12, v = 12, w = 12, p = 1e5 },
    fluids = { gamma1 = 4, pi1 = 1e6, gamma2 = 1.4, pi2 = 0, sigma = 60 } },
}

-- No two components of a vector are alike, and none is small.
local MEAN = { rho1 = 2, rho2 = 1, u = 0.9, v = -1.1, w = 1.05, p = 1, alpha1 = 0.4, b1 = 0.9,
  b2 = -0.7, b3 = 0.6, c = 0.5, psi1 = 0.2, psi2 = -0.3, psi3 = 0.25 }
local RANGES = { rho1 = { 0.5, 4 }, rho2 = { 0.5, 4 }, p = { 0.5, 2 }, alpha1 = { 0.01, 0.99 },
  c = { 0, 1 } }

---@class Setting a model in a regime
---@field regime Regime
---@field equations Equations with the regime's fluids
---@field units number[] of each variable; an extra field has the scale that it declares
---@field mean number[] a typical state
---@field box number the regime's, or a smaller one in which the model's speed is of one size

---@class Sample
---@field point Point
---@field slopes number[][] ∂_j V for each axis
---@field size number[] of each rate: that of a strong wave as long as the box

---@param self Setting
---@param state number[]
---@param place number[]
---@return Point
function regimes.point(self, state, place)
  return self.equations:at(state, place, self.regime.width)
end

---@param self Setting
---@param point Point
---@return number[] the rate of each variable in a strong wave as long as the box
function regimes.rate_sizes(self, point)
  return matrix.combine(point:fastest() / self.box, point.scales, 0, point.scales)
end

local HALF_LINE = 8 -- points on each side of its middle
local SPACING = 1 / 17.3 -- of the box: no round period is a multiple of it

---The mean state along each axis of a box, along its diagonal, and while a wave crosses it.
---@param self Setting
---@param box number
---@return Point[][]
local function lines_of(self, box)
  local crossing = box / regimes.point(self, self.mean, { 0, 0, 0, 0 }):fastest()
  return util.map({ { box, 0, 0, 0 }, { 0, box, 0, 0 }, { 0, 0, box, 0 }, { box, box, box, 0 },
    { 0, 0, 0, crossing } }, function(along)
    local points = {}
    for k = -HALF_LINE, HALF_LINE do
      local place = matrix.combine(1, { 0, 0, 0, along[4] / 2 }, k * SPACING, along)
      table.insert(points, regimes.point(self, self.mean, place))
    end
    return points
  end)
end

---A formula for millimetres may give absurd speeds a metre away.
---@param _ Setting
---@param points Point[]
---@return boolean
local function has_one_speed(_, points)
  local speeds = util.map(points, function(point) return point:fastest() end)
  return util.max(speeds) <= 10 * util.min(speeds)
end

---@param self Setting
---@param points Point[] evenly spaced
---@return boolean whether a coarse mesh resolves the rates along them
local function is_smooth(self, points)
  local slope = matrix.combine(1 / self.box, self.units, 0, self.units)
  local rates = util.map(points, function(point) return point:rate { slope, slope, slope } end)
  for i, size in ipairs(regimes.rate_sizes(self, points[1])) do
    local f = util.map(rates, function(rate) return rate[i] end)
    -- One period of a sine leaves a fourth difference of 0.01 of its range, and two leave 0.13.
    local allowed = 0.05 * (util.max(f) - util.min(f)) + 1e-9 * size
    for k = 3, #f - 2 do
      local fourth = f[k - 2] - 4 * f[k - 1] + 6 * f[k] - 4 * f[k + 1] + f[k + 2]
      if not util.is_finite(fourth) or math.abs(fourth) > allowed then return false end
    end
  end
  return true
end

---@param self Setting
---@param suits fun(self: Setting, points: Point[]): boolean
---@return number the setting's box, or the greatest tenth, hundredth, … of it whose lines suit. If
---none does, as with a kink at the origin, the whole box
local function greatest_box(self, suits)
  for power = 0, 4 do
    local box = self.box / 10 ^ power
    if not util.any(lines_of(self, box), function(line) return not suits(self, line) end) then
      return box
    end
  end
  return self.box
end

---@param self Setting
---@return number the side of a box in which a coarse mesh resolves the model's terms
function regimes.resolved_box(self) return greatest_box(self, is_smooth) end

---@param regime Regime
---@param name string of a variable
---@param i integer its place among the variables
---@param scale number? that an extra field declares
---@return number unit
---@return number mean
function regimes.typical(regime, name, i, scale)
  local like_b = name:find "^b[123]$" or name:find "^psi[123]$"
  local unit = scale or regime.units[name] or like_b and 1 / regime.width or 1
  return unit, unit * (MEAN[name] or 0.3 + 0.02 * i)
end

---@param regime Regime
---@param equations Equations
---@param box number? by default the regime's, or as much of it as suits the model
---@return Setting
function regimes.setting(regime, equations, box)
  local self = { regime = regime, equations = equations, units = {}, mean = {} }
  for i, variable in ipairs(equations.variables) do
    self.units[i], self.mean[i] = regimes.typical(regime, variable.name, i)
  end
  local scales = regimes.point(self, self.mean, { 0, 0, 0, 0 }).scales
  for i, variable in ipairs(equations.variables) do
    self.units[i], self.mean[i] =
      regimes.typical(regime, variable.name, i, variable.extra and scales[i])
  end
  self.box = box or regime.box
  self.box = box or greatest_box(self, has_one_speed)
  return self
end

---@param self Setting
---@param draw Random
---@param box number? in place of the setting's
---@return number[] x, y, z and t
function regimes.place(self, draw, box)
  local place = { 0, 0, 0, draw:between(0, self.regime.duration) }
  for j = 1, self.equations.dim do place[j] = draw:between(-0.5, 0.5) * (box or self.box) end
  return place
end

---@param self Setting
---@param draw Random
---@return number[] a change of each variable by up to its unit
function regimes.change(self, draw)
  return util.map(self.units, function(unit) return draw:between(-1, 1) * unit end)
end

---An extra scalar is positive, since it may be a temperature or a share.
---@param self Setting
---@param draw Random
---@return Sample
function regimes.sample(self, draw)
  local state, slopes = {}, {}
  for i, variable in ipairs(self.equations.variables) do
    local range = RANGES[variable.name] or util.min(variable.parity) > 0 and { 0.1, 1 } or { -1, 1 }
    state[i] = draw:between(range[1], range[2]) * self.units[i]
  end
  for j = 1, self.equations.dim do
    slopes[j] = matrix.combine(1 / self.box, regimes.change(self, draw), 0, state)
  end
  local point = regimes.point(self, state, regimes.place(self, draw))
  return { point = point, slopes = slopes, size = regimes.rate_sizes(self, point) }
end

---@param dim integer
---@param draw Random
---@return number[] of length 1, with no part along the axes beyond dim
function regimes.direction(dim, draw)
  local n = { 0, 0, 0 }
  for j = 1, dim do n[j] = draw:normal() end
  return matrix.combine(1 / matrix.norm(n), n, 0, n)
end

return regimes
