-- Which totals a model conserves. A flux changes none, and a source changes its own. Products may
-- be a flux in disguise: they are if they add up to nothing over each periodic flow. As each holds
-- one derivative, plane flows suffice.
local matrix = require "dropbench.maths.matrix"
local quasilinear = require "dropbench.maths.eigen.quasilinear"
local regimes = require "dropbench.examine.regimes"
local util = require "dropbench.base.util"

local conservation = {}

-- The trapezoidal rule on a period errs by about AMPLITUDE^POINTS, even where |b| is small.
local POINTS, AMPLITUDE = 16, 0.005

---@param point Point
---@return number[] the scale of each conserved variable
local function conserved_scales(point)
  local scales, index = util.merged(point.scales), point.equations.index
  scales[index.rho1], scales[index.rho2] = point.density, point.density
  for _, name in ipairs { "u", "v", "w" } do
    if index[name] then scales[index[name]] = point.density * point.scales[index[name]] end
  end
  return scales
end

---@param setting Setting
---@param n number[] the direction in which the flow varies
---@param curl_free boolean so b may change along n alone
---@param draw Random
---@return number[] the amplitude of each primitive variable
local function amplitudes(setting, n, curl_free, draw)
  local change, index = regimes.change(setting, draw), setting.equations.index
  local along = change[index.b1]
  for k, name in ipairs(curl_free and setting.equations.layout.vectors.b or {}) do
    if index[name] then change[index[name]] = along * n[k] end
  end
  return change
end

---∮ n_j B_j dQ, once round a small ellipse of states. The place goes back and forth along n with
---it, since B(x) ∂Q is no flux either.
---@param setting Setting
---@param point Point
---@param curl_free boolean
---@param draw Random
---@return number[] over the ellipse's area
local function circulation(setting, point, curl_free, draw)
  local equations, n = setting.equations, regimes.direction(setting.equations.dim, draw)
  local first = amplitudes(setting, n, curl_free, draw)
  local second = amplitudes(setting, n, curl_free, draw)
  local sway = { n[1] * setting.box, n[2] * setting.box, n[3] * setting.box, 0 }
  local function to_conserved(v) return equations:to_conserved(v) end
  local sum = matrix.combine(0, first, 0, first)
  for k = 1, POINTS do
    local cos, sin = math.cos(2 * math.pi * k / POINTS), math.sin(2 * math.pi * k / POINTS)
    local state = matrix.combine(1, point.state, AMPLITUDE, matrix.combine(cos, first, sin, second))
    local dq = quasilinear.derivative(to_conserved, state, matrix.combine(-sin, first, cos, second))
    local place = matrix.combine(1, point.place, AMPLITUDE * cos, sway)
    for j = 1, equations.dim do
      sum = matrix.combine(1, sum, n[j] / (POINTS * AMPLITUDE),
        equations:products(to_conserved(state), j, dq, place))
    end
  end
  return sum
end

---@class Gains what one sample adds to each total, in a unit of volume and time
---@field source number[]
---@field products number[]
---@field curl_free number[] the products again, where curl b = 0
---@field size number[] what a strong wave as long as the box would move

---@param setting Setting
---@param sample Sample
---@param draw Random
---@return Gains
function conservation.gains(setting, sample, draw)
  local point, scales = sample.point, conserved_scales(sample.point)
  local function per_length(sum) return matrix.combine(1 / setting.box, sum, 0, sum) end
  return {
    source = setting.equations:source(point.conserved, point.place),
    products = per_length(circulation(setting, point, false, draw)),
    curl_free = per_length(circulation(setting, point, true, draw)),
    size = matrix.combine(point:fastest() / setting.box, scales, 0, scales),
  }
end

return conservation
