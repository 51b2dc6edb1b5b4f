-- Whether the exact droplet still solves a model, with ψ and any extra field at zero. The model's
-- ∂t V is compared with −u·∇V at points of the interface, at rest and in motion.
local exact = require "dropbench.problem.exact"
local matrix = require "dropbench.maths.matrix"
local quasilinear = require "dropbench.maths.eigen.quasilinear"
local regimes = require "dropbench.examine.regimes"
local util = require "dropbench.base.util"

local droplet = {}

local K_EPS = 1 / 4
-- Central differences of eighth order, whose error in steps of ε/50 is below round-off, 1e-13.
local WEIGHTS, STEP = { 4 / 5, -1 / 5, 4 / 105, -1 / 280 }, 1 / 50

---@param setting Setting
---@param moving boolean
---@return fun(x: number[]): number[] the state at each position
---@return number radius
local function flow_of(setting, moving)
  local regime, dim, radius = setting.regime, setting.equations.dim, setting.box / 4
  local speed = moving and (regime.units.u or 1) or 0
  local flow = exact.droplet { dim = dim, radius = radius, k_eps = K_EPS,
    sigma = regime.fluids.sigma, p_atm = regime.units.p or 1, alpha_min = 0.01, alpha_max = 0.99,
    rho1 = 2 * (regime.units.rho1 or 1), rho2 = 1,
    u = speed, v = dim > 1 and -0.7 * speed or nil, w = dim > 2 and 0.4 * speed or nil }
  return function(x)
    local named = flow(x[1], x[2], x[3], 0)
    return util.map(setting.equations.variables, function(each) return named[each.name] or 0 end)
  end, radius
end

---@param setting Setting
---@param moving boolean
---@param draw Random
---@return number[] miss of each rate
---@return number[] size of each rate
function droplet.miss(setting, moving, draw)
  local state_at, radius = flow_of(setting, moving)
  local dim, h = setting.equations.dim, STEP * K_EPS * radius
  local n = regimes.direction(dim, draw)
  local x = matrix.combine(radius * (1 + K_EPS * draw:between(-2, 2)), n, 0, n)
  local time = regimes.place(setting, draw)[4]
  local point, slopes = regimes.point(setting, state_at(x), { x[1], x[2], x[3], time }), {}
  for j = 1, dim do
    local function shifted(by) return state_at(util.merged(x, { [j] = x[j] + by })) end
    slopes[j] = matrix.combine(0, point.state, 0, point.state)
    for k, weight in ipairs(WEIGHTS) do
      slopes[j] = matrix.combine(1, slopes[j], weight / h,
        matrix.combine(1, shifted(k * h), -1, shifted(-k * h)))
    end
  end
  -- The interface may be far steeper than a wave as long as the box, so its own terms count too.
  local size = regimes.rate_sizes(setting, point)
  for j = 1, dim do
    local c = quasilinear.from_primitive_form(setting.equations, point.state, j, point.place)
    for k, column in ipairs(c) do
      size = matrix.combine(1, size, math.abs(slopes[j][k]) + math.abs(point.state[k]) / radius,
        util.map(column, math.abs))
    end
  end
  return matrix.combine(1, point:rate(slopes), 1, matrix.apply(slopes, point:velocity())), size
end

return droplet
