-- A scripted model whose flux, products, source, speed and scale all depend on position and time.
local bare = require "dropbench.studies.bare"
local captions = require "dropbench.problem.captions"
local models = require "dropbench.problem.models"
local nodal = require "dropbench.plain.nodal"
local totals = require "dropbench.studies.totals"
local util = require "dropbench.base.util"

local crossed, each, map, merged = util.crossed, util.each, util.map, util.merged
local sin, cos, if_less = dropbench.math.sin, dropbench.math.cos, dropbench.math.if_less

local FLUIDS = { gamma1 = 3, pi1 = 0.01, gamma2 = 1.4, pi2 = 0 }
local STREAM = { rho1 = 2, rho2 = 1, alpha1 = 0.4, p = 0.1, u = 0.11, v = -0.13, w = 0.17,
  phi = 1, tracer = 1 } -- sound runs at 0.4, slower than the fields do
local LOWER, START, AXES = { 0.2, -0.3, 1.1 }, 0.07, { "x", "y", "z" }
local FLUX, PRODUCT = { 1.9, 2.1, 2.3 }, { 0.6, 0.7, 0.8 }
-- Zeros, and numbers that are equal, would simplify the model and so compile it again.
local NONE = 1e-30

local function wavenumber(p, j) return p.along == AXES[j] and p.k or NONE * j end

local function phase(p, x, t)
  return wavenumber(p, 1) * x[1] + wavenumber(p, 2) * x[2] + wavenumber(p, 3) * x[3] - p.omega * t
end

local function phase_of(s, p) return phase(p, { s.x, s.y, s.z }, s.t) end
local function a(j, theta) return FLUX[j] * (1 + 0.4 * cos(theta)) end
local function b(j, theta) return PRODUCT[j] * (1 + 0.45 * sin(theta)) end
local function exact_phi(p, theta) return 1 + p.amplitude * sin(theta) end
local function is_watched(theta) return cos(theta) > 0.15 end

-- ∂t φ + ∂_j(a_j φ) + b_j ∂_j φ = S, with S worked out by hand, and ∂t τ + ∂_j(a_j τ) = 0.
local MODEL = dropbench.model {
  name = "placed", base = "weak",
  fields = { phi = { parity = "scalar", scale = 1e9 }, tracer = { parity = "scalar",
    scale = function(s, p) return if_less(0.15, cos(phase_of(s, p)), 1e-9, 1e9) end } },
  flux = function(s, p, j)
    return { phi = a(j, phase_of(s, p)) * s.phi, tracer = a(j, phase_of(s, p)) * s.tracer }
  end,
  products = function(s, p, j, d) return { phi = b(j, phase_of(s, p)) * d.phi } end,
  source = function(s, p)
    local theta = phase_of(s, p)
    local phi, slope = exact_phi(p, theta), p.amplitude * cos(theta)
    local rate = -p.omega * slope
    for j = 1, 3 do
      rate = rate + wavenumber(p, j)
        * ((a(j, theta) + b(j, theta)) * slope - 0.4 * FLUX[j] * sin(theta) * phi)
    end
    local pull = p.pull * s.rho * (2 + cos(theta))
    return { phi = rate * s.phi / phi, rhou = pull, rhov = -pull, rhow = pull }
  end,
  speed = function(s, p, j) return a(j, phase_of(s, p)) + b(j, phase_of(s, p)) - s.velocity[j] end,
}

local function setup(p)
  local cells, upper, boundaries = {}, {}, {}
  for j, axis in ipairs(AXES) do
    local side = axis ~= p.along and "periodic" or p.sides == "prescribed" and STREAM or p.sides
    cells[j] = axis == p.along and p.cells or 1
    upper[j], boundaries[j] = LOWER[j] + 1, { side, side }
  end
  local function flow(x, y, z, t)
    return merged(STREAM, { phi = exact_phi(p, phase(p, { x, y, z }, t)) })
  end
  return { domain = { lower = LOWER, upper = upper }, cells = cells, fluids = FLUIDS,
    boundaries = boundaries, t_start = START, initial = flow, solution = flow,
    gravity = { 0, 0, -p.g } }
end

local function name_of(p)
  local scheme = p.scheme == "tvd" and "TVD" or captions.scheme(p)
  return scheme .. ((p.limiter or "none") ~= "none" and ", " .. p.limiter .. " subcells" or "")
    .. (p.sides ~= "periodic" and ", " .. p.sides or "")
end

local ADER = { predictor = { "primitive", "conservative" }, picard = { "growing", "full" } }
local TROUBLED = { degree = 2, dmp_floor = 0, dmp_range = 0, dmp_relative = 0, cells = { 6, 12 } }
local DG = { degree = 3, cells = { 8, 16 } }
local WENO = { scheme = "weno", degree = 2, cells = { 32, 64 } }
local TVD = { scheme = "tvd", slope = "mc", cells = { 32, 64 } }
local LIMITED = { merged(TROUBLED, { limiter = "tvd", slope = "mc" }),
  merged(TROUBLED, { limiter = "weno" }) }
local SCHEMES = { DG, WENO, TVD, LIMITED[1], LIMITED[2] }

local function design_order(p)
  return { at_least = (({ tvd = 2, weno = 3 })[p.limiter] or (p.degree or 1) + 1) - 0.5,
    reason = "Half an order below the design tells it from the next lower order." }
end

local function orders(t)
  t:pin_runs({ "steps" }, { within = 1, reason = "Round-off decides which cells are troubled." })
  local choices = crossed({ DG, WENO, TVD }, each("along", AXES))
  util.extend(choices, crossed(LIMITED, { { along = "z", t_end = START + 0.02 } }))
  util.extend(choices, crossed({ DG, WENO }, { ADER }))
  util.extend(choices, crossed({ DG, WENO }, each("sides", { "outflow", "prescribed" }),
    { { along = "y", amplitude = 7 * NONE } }))
  local families = {}
  for _, choice in ipairs(choices) do util.extend(families, dropbench.families(t:sweep(choice))) end
  totals.plot(t, totals.check(t, "orders", families, name_of, design_order),
    { id = "errors", title = "Error of φ", y = "L1 error" })
end

-- Uniform in space and fast in time, so that the times within the predictor decide the error.
local function in_time(t)
  t:pin_runs({ "total_error" }, { relative = 0.01, within = 1e-12, reason = "The flow is smooth." })
  local steps, families = { 0.2, 0.1 }, {}
  for i, scheme in ipairs(crossed({ merged(DG, { cells = 1 }), merged(WENO, { cells = 10 }) },
    each("predictor", ADER.predictor), each("picard", ADER.picard))) do
    local runs = t:sweep(merged(scheme, { k = 11 * NONE, omega = 61, cfl = steps }))
    families[i] = { runs = runs, widths = steps }
  end
  totals.check(t, "time", families, name_of, design_order)
end

-- Along x, at the points ξ of cell i, which counts from 0.
local function phase_at(p, i, xi, time)
  return phase(p, { LOWER[1] + (i + xi) / p.cells, 0, 0 }, time)
end

-- Δt = CFL k_N Δx/(3 λ), where λ is greatest along z.
local function step_for(p, factor, phases)
  return p.cfl * factor / (3 * p.cells * util.max(map(phases, function(theta)
    return a(3, theta) + b(3, theta)
  end)))
end

local ROUND_OFF = { within = 1e-13, reason = "Round-off." }
local APERIODIC = 2.6 -- a wavenumber with which the two ends of the box differ

-- P0P0 with Rusanov's flux, for the tracer and for the steps' length.
local function first_order(t)
  local run = t:run({ degree = 0, flux = "rusanov", cells = 5, k = APERIODIC, max_steps = 3 },
    { observe = function(state) return state:cut("tracer", { samples = 5 }).values end })
  local p, tracer, time = run.parameters, { 1, 1, 1, 1, 1 }, START
  for _ = 1, p.max_steps do
    local dt = step_for(p, 1, nodal.list(5, function(i) return phase_at(p, i - 1, 0.5, time) end))
    local flux = nodal.list(5, function(i) -- through the low face; that of the seam is at x = lower
      local left, theta = (i - 2) % 5 + 1, phase_at(p, i - 1, 0, time + dt / 2)
      local function own(k) return a(1, phase_at(p, k - 1, 0.5, time + dt / 2)) * tracer[k] end
      return (own(left) + own(i) - (a(1, theta) + b(1, theta)) * (tracer[i] - tracer[left])) / 2
    end)
    tracer = nodal.list(5, function(i) return tracer[i] - 5 * dt * (flux[i % 5 + 1] - flux[i]) end)
    time = time + dt
  end
  t:expect("time after three steps", run.time, merged(ROUND_OFF, { near = time }))
  t:expect("tracer, less its value by hand",
    nodal.plus(run.observations[#run.observations], -1, tracer), merged(ROUND_OFF, { near = 0 }))
end

-- P0P2 has its predictor in closed form. Here it takes one step of dφ/dt = S(t, φ).
local function closed_form(t)
  local run = t:run(merged(WENO, { cells = 1, k = 11 * NONE, cfl = 0.3, max_steps = 1 }),
    { observe = function(state) return state:probe(LOWER, "phi") end })
  local p, dt = run.parameters, run.time - START
  local function rate(tau, phi)
    local theta = -p.omega * (START + tau * dt)
    return -p.omega * p.amplitude * cos(theta) * phi / exact_phi(p, theta)
  end
  local start = exact_phi(p, -p.omega * START)
  local first = rate(0, start)
  local second, phi = rate(0.5, start + dt / 2 * first), start
  for _, tau in ipairs((nodal.gauss(2))) do
    phi = phi + dt / 2 * rate(tau, start + dt * ((tau - tau ^ 2) * first + tau ^ 2 * second))
  end
  t:expect("φ after a step of P0P2", run.observations[#run.observations],
    merged(ROUND_OFF, { near = phi }))
end

-- The fastest wave is at the lower boundary.
local function ambient_speed(t)
  local run = t:run { degree = 0, cells = 3, k = 9, sides = "prescribed", max_steps = 1 }
  local p = run.parameters
  local phases = map({ 0, 0.5, 1.5, 2.5, 3 }, function(xi) return phase_at(p, 0, xi, START) end)
  local later = START + step_for(p, 1, phases)
  util.extend(phases, { phase_at(p, 0, 0, later), phase_at(p, 3, 0, later) })
  t:expect("time after a step between ambient states", run.time,
    merged(ROUND_OFF, { near = START + step_for(p, 1, phases) }))
end

-- The tracer changes everywhere, so its scale alone says which cells are troubled.
local function detector(t)
  local given = { degree = 1, cells = 24, limiter = "tvd", dmp_range = 0, amplitude = 7 * NONE }
  local run = t:run(merged(given, { max_steps = 1 }),
    { observe = function(state) return state:cut("troubled", { samples = 24 }).values end })
  local p, wrong, phases = run.parameters, 0, {}
  for i, flag in ipairs(run.observations[#run.observations]) do
    local watched = is_watched(phase_at(p, i - 1, 0.5, run.time))
    wrong = wrong + (watched == (flag == 1) and 0 or 1)
    for _, xi in ipairs(watched and { 1 / 6, 1 / 2, 5 / 6 } or nodal.gauss(2)) do
      table.insert(phases, phase_at(p, i - 1, xi, run.time))
    end
  end
  t:expect("cells troubled against their scale", wrong, { at_most = 0, reason = "It is 1e±9." })
  t:expect("time after a step from subcells", t:run(merged(given, { max_steps = 2 })).time,
    merged(ROUND_OFF, { near = run.time + step_for(p, 0.33, phases) }))
end

local function free_fall(t)
  local run = t:run({ degree = 1, cells = 2, g = 3 },
    { observe = function(state) return state:probe(LOWER, "w") end })
  t:expect("w under the built-in gravity", run.observations[#run.observations],
    merged(ROUND_OFF, { near = STREAM.w - 3 * (run.time - START) }))
end

local function by_hand(t)
  t:pin_runs({ "time" }, { relative = 1e-9, reason = "Round-off." })
  first_order(t)
  closed_form(t)
  ambient_speed(t)
  detector(t)
  free_fall(t)
end

-- Terms that differ at the two ends of the box, and a force that is no mirror image of itself.
local function closed(t)
  t:pin_runs({ "steps" }, { within = 0, reason = "Their number is given." })
  local changes, unequal = {}, {}
  for _, given in ipairs(crossed(SCHEMES, { { along = "x", sides = "wall" },
    { along = "z", sides = "wall" }, { along = "z", sides = "periodic" } })) do
    local run = t:run(merged(given, { cells = 11, k = APERIODIC, pull = 0.37, max_steps = 2,
      degree = given.limiter and 1 }),
      { observe = function(state) return state:integrals().totals end })
    local p, sums = run.parameters, run.observations[#run.observations]
    util.extend(changes, { sums.alpha1rho1 - 0.8, sums.alpha2rho2 - 0.6, sums.tracer - 1 })
    local spec = merged(bare.spec(setup(p), p), { t_start = START, sigma = 0 })
    models.extend(MODEL, p, p, spec)
    if p.along == "z" and bare.in_legs(spec, { { steps = 2 } })
      ~= bare.in_legs(spec, { { steps = 1, ranks = 3 }, { steps = 2, threads = 2 } }) then
      table.insert(unequal, name_of(p))
    end
  end
  t:expect("change of the masses and the tracer", changes, merged(ROUND_OFF, { near = 0 }))
  t:check("ranks, threads and a checkpoint change no bit", #unequal == 0,
    { measured = unequal[1] and table.concat(unequal, "; "),
      reason = "A face has one place for all." })
end

return dropbench.case {
  title = "A scripted model that depends on position and time",
  description = [[
    A uniform stream holds two extra fields, φ and a tracer. Their fluxes, φ's products and source,
    the speed bound and the tracer's scale depend on θ = kx − ωt, where x is any one coordinate of
    a 3-D box. The source is worked out by hand to make φ = 1 + A sin θ exact.]],
  parameters = {
    dim = { default = 3, choices = { 3 } }, model = MODEL, cells = 8, t_end = START + 0.05,
    along = { default = "x", choices = AXES, meaning = "the axis on which the terms vary" },
    sides = { default = "periodic", choices = { "periodic", "wall", "outflow", "prescribed" },
      meaning = "the boundaries across that axis" },
    k = { default = 2 * math.pi, unit = "1/m", meaning = "wavenumber" },
    omega = { default = 19, unit = "1/s", meaning = "frequency" },
    amplitude = { default = 0.3, above = -1, below = 1, meaning = "A" },
    g = { default = 0, unit = "m/s²", meaning = "gravity, against z" },
    pull = { default = 5 * NONE, unit = "m/s²", meaning = "size of a force on the stream" },
  },
  refuses = function(p)
    return type(p.cells) == "string" and "cells must be one count, that along the axis" or nil
  end,
  setup = setup,
  measure = function(run) return { total_error = run:error("phi", "L1") } end,
  studies = {
    { name = "orders", title = "Every scheme keeps its order", run = orders },
    { name = "time", title = "The predictors keep their order in time", run = in_time },
    { name = "by-hand", title = "Faces, steps and scales are at their places", run = by_hand },
    { name = "closed", title = "Walls and seams conserve, on any ranks", run = closed },
  },
}
