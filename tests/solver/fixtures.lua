-- Small problems for the native solver.
local native = require "dropbench.native.solver"
local util = require "dropbench.base.util"

local fixtures = {}

fixtures.SCHEMES = {
  { degree = 2, limiter = "tvd" },
  { degree = 2, limiter = "weno", dmp_variables = "primitive" },
  { degree = 1, limiter = "weno", predictor = "conservative", flux = "rusanov" },
  { scheme = "tvd", slope = "mc" },
  { scheme = "weno", degree = 2 },
  { scheme = "weno", degree = 3, predictor = "conservative" },
}

fixtures.WATER_AIR = { gamma1 = 4.7, pi1 = 4.7e8, sigma = 0 }

function fixtures.label(options)
  return table.concat(util.map(util.sorted_keys(options), function(key)
    return key .. "=" .. tostring(options[key])
  end), " ")
end

-- The unit box, with cell counts that fill no vector evenly. Later tables override earlier ones.
function fixtures.spec(dim, ...)
  local function first(list) return table.move(list, 1, dim, 1, {}) end
  return util.merged({
    dim = dim, cells = ({ { 27 }, { 11, 9 }, { 5, 4, 3 } })[dim],
    lower = first { 0, 0, 0 }, upper = first { 1, 1, 1 },
    gamma1 = 4.4, pi1 = 6, gamma2 = 1.4, pi2 = 0, sigma = 0.05, ch = 2, threads = 1,
  }, ...)
end

function fixtures.new(dim, ...) return native.new(fixtures.spec(dim, ...)) end

function fixtures.smooth(x, y, z)
  local a, b = 2 * math.pi * (x + y), 2 * math.pi * (x - z)
  return {
    rho1 = 5 + math.sin(b), rho2 = 1, u = 0.3 * math.sin(a), v = 0.2 * math.cos(b),
    p = 1 + 0.2 * math.cos(a), alpha1 = 0.5 + 0.2 * math.sin(b), b1 = 1 + 0.3 * math.sin(a),
    b2 = 0.5 * math.cos(b), c = math.sin(a), psi3 = 0.1 * math.cos(a),
  }
end

-- A blast of gas beside a sharp drop, with a smooth interface field.
function fixtures.blast(x, y, z)
  local state = fixtures.smooth(x, y, z)
  state.alpha1 = (x - 0.6) ^ 2 + 0.5 * (y - 0.2) ^ 2 + 0.2 * z ^ 2 < 0.06 and 0.99 or 0.01
  state.p = x + 0.1 * y < 0.27 and 10 or 1
  return state
end

function fixtures.points(dim, count)
  local points = {}
  for k = 1, count do -- irrational strides, so that no point lies on a face
    points[k] = { k * 0.754877666 % 1, dim > 1 and k * 0.569840291 % 1 or 0,
      dim > 2 and k * 0.414213562 % 1 or 0 }
  end
  return points
end

return fixtures
