-- Gravity: free fall, fluids at rest between walls, and what a closed tank conserves.
local captions = require "dropbench.problem.captions"
local nodal = require "dropbench.plain.nodal"
local totals = require "dropbench.studies.totals"
local util = require "dropbench.base.util"

local crossed, map, merged = util.crossed, util.map, util.merged

local FLUIDS = { gamma1 = 3, pi1 = 2, gamma2 = 1.4, pi2 = 0 }
local HEAVY, LIGHT, SWING, THICKNESS = 4, 1, 0.45, 0.07 -- α1 is ½ ± SWING
local OBLIQUE, VELOCITY = { 0.3, -1, 0.5 }, { "u", "v", "w" }
local WALLS = { { "wall", "wall" }, { "wall", "wall" }, { "wall", "wall" } }

local function oblique(p)
  return { p.g * OBLIQUE[1], p.g * OBLIQUE[2], p.dim == 2 and 0 or p.g * OBLIQUE[3] }
end

-- The heavy fluid lies below the height ½, and ∂p/∂h = −ρg. A flat interface exerts no force.
local function layers(p, height)
  local s = (height - 0.5) / THICKNESS
  local step, log_cosh = (1 - math.exp(-2 * s)) / (1 + math.exp(-2 * s)),
    math.log((math.exp(s) + math.exp(-s)) / 2)
  local mass = (HEAVY + LIGHT) / 2 * (height - 0.5) - (HEAVY - LIGHT) * SWING * THICKNESS * log_cosh
  return { rho1 = HEAVY, rho2 = LIGHT, alpha1 = 0.5 - SWING * step, p = 2 - p.g * mass,
    c = (1 - step) / 2, ["b" .. p.dim] = (step ^ 2 - 1) / (2 * THICKNESS) }
end

-- A flow of the height alone, which is the last coordinate. The other axes get two cells.
local function upright(p, key, flow)
  local gravity, cells = { 0, 0, 0 }, { table.unpack({ 2, 2, 2 }, 1, p.dim) }
  gravity[p.dim], cells[p.dim] = -p.g, p.cells
  return { gravity = gravity, cells = cells, boundaries = WALLS,
    [key] = function(...) return flow((select(p.dim, ...))) end }
end

local SETUPS = {}

function SETUPS.fall(p)
  local g, open = oblique(p), { "outflow", "outflow" }
  return { gravity = g, boundaries = { open, { "periodic", "periodic" }, open },
    solution = function(_, _, _, t)
      return { rho1 = HEAVY, rho2 = LIGHT, alpha1 = 0.3, p = 2, b1 = 0.6, b2 = -0.4,
        u = 0.2 + g[1] * t, v = 0.1 + g[2] * t, w = g[3] * t }
    end }
end

-- Every variable varies, and a source from the independent residual makes that exact.
function SETUPS.waves(p)
  local mean = { rho1 = 2, rho2 = 1, alpha1 = 0.4, p = 1, u = 0.9, v = -1.1, b1 = 0.9, b2 = -0.7,
    w = p.dim ~= 2 and 0.6 or nil }
  local sine = {}
  for name, value in pairs(mean) do sine[name] = 0.1 * math.cos(7 * value) end
  return { gravity = oblique(p), solution = dropbench.exact.manufactured(merged(FLUIDS, {
    sigma = p.sigma, model = p.model, ch = p.ch, kappa = p.kappa, glm_energy = p.glm_energy,
    kapila = p.kapila,
    gravity = oblique(p), mean = mean,
    waves = { { wavenumber = { 2 * math.pi }, frequency = 5, sine = sine } },
  })), cells = { table.unpack({ p.cells, 1, 1 }, 1, p.dim) } }
end

function SETUPS.layers(p) return upright(p, "solution", function(h) return layers(p, h) end) end

function SETUPS.atmosphere(p)
  return upright(p, "solution", function(height)
    local rho = math.exp(-height)
    return { rho1 = rho, rho2 = rho, alpha1 = 0.5, p = 1 + p.g * rho }
  end)
end

function SETUPS.column(p)
  return upright(p, "initial", function(height)
    return merged(layers(p, height), { [VELOCITY[p.dim]] = 0.1 * math.sin(math.pi * height) ^ 6 })
  end)
end

function SETUPS.tank(p)
  return merged(SETUPS.column(p), { gravity = oblique(p),
    cells = { table.unpack({ p.cells, p.cells, p.cells }, 1, p.dim) } })
end

local function measure(run, state)
  if run.breakdown or not run.errors then return {} end
  local at_rest = run.parameters.flow == "layers" or run.parameters.flow == "atmosphere"
  return { total_error = at_rest and run:error(VELOCITY[state.dim], "L1")
    or totals.error(run, state) }
end

local function name_of(p)
  local scheme = p.scheme == "tvd" and "TVD " .. p.slope or captions.scheme(p)
  return ("%s%s, %d-D"):format(scheme, (p.limiter or "none") ~= "none"
    and " with " .. p.limiter:upper() .. " subcells" or "", p.dim)
end

local function half_below(design)
  return { at_least = design - 0.5,
    reason = "Half an order below the design tells it from the next lower order." }
end

-- With no tolerance, the detector gives most cells to the limiter.
local TROUBLED = { degree = 2, dmp_floor = 0, dmp_range = 0, dmp_relative = 0 }
local DG, WENO = { scheme = "dg", degree = 3 }, { scheme = "weno", degree = 2 }
local TVD = { scheme = "tvd", slope = "mc" }
local LIMITED = { merged(TROUBLED, { limiter = "tvd" }), merged(TROUBLED, { limiter = "weno" }) }
local SCHEMES = { DG, WENO, TVD, LIMITED[1], LIMITED[2] }
local SMOOTH = { relative = 0.01, within = 1e-12, reason = "The flow is smooth." }

local function design_order(p)
  return ({ tvd = 2, weno = 3 })[p.limiter] or (p.degree or 1) + 1
end

local function expect_troubled(t, runs)
  local limited = util.filter(runs, function(run) return run.parameters.dmp_floor == 0 end)
  t:expect("share of troubled cells with a limiter", dropbench.column(limited, "troubled_mean"),
    { at_least = 0.1, reason = "Else the limiter is hardly tried." })
end

local function fall(t)
  t:pin_runs({ "steps" }, { within = 0, reason = "The speeds are known exactly." })
  local runs = t:sweep(dropbench.covering {
    flow = "fall", cells = 2, t_end = 0.2, dim = { 1, 2, 3 }, g = 3, SCHEMES,
    predictor = { "primitive", "conservative" },
    model = { "weak", "godunov-powell", "glm", "godunov-powell-glm" }, ch = 2,
  })
  t:expect("sum of the L1 errors", dropbench.column(runs, "total_error"), { at_most = 1e-11,
    reason = "u is linear in t and ρE quadratic, so second order leaves only round-off." })
end

local function waves(t)
  t:pin_runs({ "total_error" }, SMOOTH)
  local runs = t:sweep(crossed({ merged(DG, { cells = { 8, 16 } }),
    merged(WENO, { cells = { 32, 64 } }), merged(TVD, { cells = { 32, 64 } }) },
    { { flow = "waves", dim = { 1, 2 }, t_end = 0.05,
      predictor = { "primitive", "conservative" } } }))
  totals.check(t, "waves", dropbench.families(runs), name_of, function(p)
    return half_below(design_order(p))
  end)
end

local function at_rest(t, flow, choices, order_of)
  local runs = t:sweep(crossed(choices, { { flow = flow } }))
  totals.plot(t, totals.check(t, flow, dropbench.families(runs), name_of, function(p)
    return half_below(order_of(p))
  end), { id = flow .. "-speed", title = "The speed of a fluid that should rest",
    y = "L1 norm of the vertical velocity" })
  return runs
end

local FINE, COARSE = { cells = { 64, 128 } }, { cells = { 24, 48 } }
local REFINED = { merged(DG, COARSE), merged(WENO, FINE), merged(TVD, FINE),
  merged(LIMITED[1], COARSE), merged(LIMITED[2], { cells = { 48, 96 } }) }

local function interface(t)
  t:pin_runs({ "steps" }, { within = 1, reason = "Round-off decides which cells are troubled." })
  local choices = util.extend(crossed(REFINED, { { dim = 1 }, { dim = 2, t_end = 0.1 } }), {
    merged(WENO, FINE, { dim = 1, degree = 4 }), merged(TVD, FINE, { dim = 1, slope = "minmod" }),
    merged(TVD, FINE, { dim = 3, t_end = 0.1 }),
  })
  expect_troubled(t, at_rest(t, "layers", choices, design_order))
end

local function atmosphere(t)
  t:pin_runs({ "total_error" }, SMOOTH)
  at_rest(t, "atmosphere", crossed({ merged(DG, { cells = { 4, 8 } }), REFINED[2], REFINED[3] },
    { { dim = 1 } }), function(p) return p.scheme == "dg" and design_order(p) or 2 end)
  t:note [[The density has a slope at the walls, which a mirror turns into a kink. That may hold
    finite volumes to second order.]]
end

-- −∫ ρ g·x, by a rule that is exact on each cell or subcell. Averages hide the slope within a
-- cell, which adds Δx²/12 ∫ g ∂ρ/∂x to the integral; in 1-D the values at the walls give that.
local function potential_energy(p, state)
  local g, parts = SETUPS[p.flow](p).gravity, p.cells * (p.limiter and 2 * p.degree + 1 or 1)
  local nodes, weights = nodal.gauss(p.scheme == "dg" and p.degree // 2 + 2 or 1)
  local points, factors = {}, {}
  for k, at in ipairs(nodal.places(nodal.cube(p.dim, parts * #nodes))) do
    local x, volume, potential = {}, 1, 0
    for j = 1, p.dim do
      local node = at[j] % #nodes + 1
      x[j], volume = (at[j] // #nodes + nodes[node]) / parts, volume * weights[node] / parts
      potential = potential - g[j] * x[j]
    end
    points[k], factors[k] = x, volume * potential
  end
  local rho, sum = state:sample(points, "rho"), 0
  for k, factor in ipairs(factors) do sum = sum + factor * rho[k] end
  if p.scheme == "dg" or p.dim > 1 then return sum end
  local rise = (3 * rho[#rho] - rho[#rho - 1] - 3 * rho[1] + rho[2]) / 2
  return sum - g[1] * rise / (12 * parts ^ 2)
end

-- A run, with the greatest relative change of the two masses and of the whole energy.
local function with_changes(t, p)
  local times = nodal.list(5, function(k) return (k - 1) / 4 * p.t_end end)
  local run = t:run(p, { at = times, observe = function(state)
    local sums = state:integrals().totals
    return { sums.alpha1rho1, sums.alpha2rho2, sums.rhoE + potential_energy(p, state) }
  end })
  local function change(k)
    return run.breakdown and 0 / 0 or dropbench.max(map(run.observations, function(found)
      return math.abs(found[k] / run.observations[1][k] - 1)
    end))
  end
  return { parameters = run.parameters, troubled_mean = run.troubled_mean,
    mass = dropbench.max { change(1), change(2) }, total_error = change(3) }
end

local ROUND_OFF = { at_most = 1e-12, reason = "Round-off." }

local function conservation(t)
  t:pin_runs({ "steps" }, { within = 1, reason = "The last step may be a short one." })
  local common = { model = "weak", g = 1, t_end = 0.4 }
  local tanks = map(crossed(SCHEMES, util.each("flux", { "hll", "hllem" })), function(scheme)
    return with_changes(t,
      merged(common, scheme, { flow = "tank", dim = 2, cells = 10, t_end = 0.1 }))
  end)
  t:expect("change of either mass in a tilted tank", dropbench.column(tanks, "mass"), ROUND_OFF)
  t:expect("change of DG's energy in it", tanks[1].total_error, merged(ROUND_OFF,
    { reason = "g·x is among DG's test functions, so only round-off is left." }))

  local families = map({ table.unpack(REFINED, 2) }, function(scheme)
    local runs = map(scheme.cells, function(cells)
      return with_changes(t, merged(common, scheme, { flow = "column", dim = 1, cells = cells }))
    end)
    util.extend(tanks, runs)
    return { runs = runs, widths = map(scheme.cells, function(cells) return 1 / cells end) }
  end)
  expect_troubled(t, tanks)
  totals.plot(t, totals.check(t, "energy", families, name_of, function(p)
    return half_below(p.scheme == "dg" and 2 or design_order(p))
  end), { id = "energy-change", title = "Total and potential energy of a moving column",
    y = "greatest relative change" })
  t:note "The potential energy of subcells is measured to second order only."
end

return dropbench.case {
  title = "Gravity: free fall, hydrostatic balance and conservation",
  description = [[
    Flows in the unit box. In `fall` a uniform fluid falls obliquely through open sides, and
    `waves` is a manufactured solution. Between
    walls, `layers` is a heavy fluid at rest under a light one, and `atmosphere` a fluid at rest
    whose density falls exponentially. In `column` the layers start to move, and in `tank` gravity
    is oblique as well. `total_error` is the L1 norm of the vertical velocity of a fluid at rest,
    and otherwise the sum of all L1 errors.]],
  parameters = {
    dim = 1, cells = 32, t_end = 0.5,
    flow = { default = "layers", choices = util.sorted_keys(SETUPS), meaning = "the problem" },
    g = { default = 2, unit = "m/s²", meaning = "acceleration of gravity" },
    sigma = { default = 0.02, min = 0, unit = "N/m", meaning = "surface tension" },
  },
  refuses = function(p)
    return type(p.cells) == "string" and "cells must be one count, that along the height" or nil
  end,
  setup = function(p)
    return merged({ domain = { lower = 0, upper = 1 }, fluids = FLUIDS }, SETUPS[p.flow](p))
  end,
  measure = measure,
  studies = {
    { name = "fall", title = "Free fall is exact", run = fall },
    { name = "waves", title = "A manufactured flow converges at the design order", run = waves },
    { name = "interface", title = "Two layers stay at rest to the scheme's order",
      run = interface },
    { name = "atmosphere", title = "So does a stratified fluid", run = atmosphere },
    { name = "conservation", title = "Walls keep mass and energy", run = conservation },
  },
}
