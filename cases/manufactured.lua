-- A smooth flow in which no term of the equations vanishes, made exact by a source. A wrong term
-- leaves an error that does not fall at the scheme's order, however small that error is.
local captions = require "dropbench.problem.captions"
local every_term = require "dropbench.studies.every_term"
local totals = require "dropbench.studies.totals"
local util = require "dropbench.base.util"
local waves = require "dropbench.studies.waves"

local crossed, each, map, merged = util.crossed, util.each, util.map, util.merged

local case = {
  title = "Manufactured solutions: every term, at the design order",
  description = [[
    Each primitive variable is a constant and one sine wave along each axis of the periodic unit
    box. So div u, curl b, ψ and curl ψ are not zero, b stays away from zero, and all terms are of
    one size. The source comes from automatic differentiation of a second statement of the
    equations, which shares no code with the solver. The total error is the sum of the L1 errors of
    the primitive variables.]],
  parameters = {
    cells = 8, t_end = 0.1, model = "godunov-powell-glm", ch = 2.2, kappa = 1.5, glm_energy = true,
    sigma = { default = 0.8, min = 0, unit = "N/m", meaning = "surface tension" },
    frequency = { default = 5, unit = "rad/s", meaning = "of the wave along x; the others follow" },
    speed = { default = 1, meaning = "factor on the mean velocity; from 2.6 it is supersonic" },
    along = { default = "all", choices = { "all", "x", "y", "z" },
      meaning = "the axes on which the flow varies; the others get one cell" },
  },
  claims = { { id = "tenth-order", where = "Abstract", studies = { { "time", "tenth" } },
    says = "The schemes reach order ten in time as well as in space.",
    scope = "These are our manufactured solutions; the paper's own test is in Table 1." } },
}

local FLUIDS = { gamma1 = 3, pi1 = 0.9, gamma2 = 1.4, pi2 = 0.2 }
local MEAN = { { "rho1", 2 }, { "rho2", 1 }, { "u", 0.9 }, { "v", -1.1 }, { "w", 1.05 }, { "p", 1 },
  { "alpha1", 0.4 }, { "b1", 0.9 }, { "b2", -0.7 }, { "b3", 0.6 }, { "c", 0.5 },
  { "psi1", 0.2 }, { "psi2", -0.3 }, { "psi3", 0.25 } }
local NOT_IN_PLANE = { w = true, b3 = true, psi1 = true, psi2 = true }
local AMPLITUDE, FREQUENCY_SHARES = 0.05, { 1, -0.7, 0.85 }
local GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5)) -- so that no two variables are in phase

function case.setup(p)
  local mean, sines = {}, map(waves.axes(p), function(axis)
    return { wavenumber = merged({ 0, 0, 0 }, { [axis] = 2 * math.pi }),
      frequency = p.frequency * FREQUENCY_SHARES[axis], sine = {}, cosine = {} }
  end)
  for i, entry in ipairs(MEAN) do
    local name, value = table.unpack(entry)
    if not (p.dim == 2 and NOT_IN_PLANE[name]) and (p.ch or not name:find "^psi") then
      mean[name] = name:find "^[uvw]$" and p.speed * value or value
      for w, wave in ipairs(sines) do
        wave.sine[name] = AMPLITUDE * math.cos(i * w * GOLDEN_ANGLE)
        wave.cosine[name] = AMPLITUDE * math.sin(i * w * GOLDEN_ANGLE)
      end
    end
  end
  return { domain = { lower = 0, upper = 1 }, cells = waves.cells(p), fluids = FLUIDS,
    solution = dropbench.exact.manufactured(merged(FLUIDS, { mean = mean, waves = sines,
      sigma = p.sigma, model = p.model, ch = p.ch, kappa = p.kappa, glm_energy = p.glm_energy,
      kapila = p.kapila })) }
end

function case.measure(run, state)
  return run.breakdown and {} or { total_error = totals.error(run, state) }
end

local MODELS = util.extend(each("model", { "weak", "godunov-powell" }),
  crossed(each("model", { "glm", "godunov-powell-glm" }), each("glm_energy", { false, true })))
local PREDICTORS, FLUXES = { "primitive", "conservative" }, { "hll", "rusanov" }
local LINE, PLANE = { dim = 1 }, { dim = 2, along = { "x", "y" } }
local SPACE = { dim = 3, along = { "x", "y", "z" } }

-- Each scheme on meshes that resolve the waves, and keep its error above round-off. Under a flux
-- far from upwind, an even degree of DG reaches its order only on finer meshes than these.
-- So those get a supersonic flow, in which both fluxes are close to upwind.
local SUPERSONIC, SCHEMES = 4.5, {}
for i, cells in ipairs { 32, 24, 16, 12, 8, 6, 5, 4, 4, 4 } do
  SCHEMES[i] = { scheme = "dg", degree = i - 1, cells = { cells, 2 * cells },
    speed = i > 1 and (i - 1) % 2 == 0 and SUPERSONIC or 1 }
end
local VOLUMES = { cells = { 32, 64 }, speed = 1 }
for n = 1, 5 do table.insert(SCHEMES, merged(VOLUMES, { scheme = "weno", degree = n })) end
table.insert(SCHEMES, merged(VOLUMES, { scheme = "tvd", slope = { "minmod", "mc" } }))

local SMOOTH = { relative = 0.005, within = 1e-12,
  reason = "The flow is smooth; round-off adds some 1e-14 to each of up to 14 variables." }

local function half_below(design, claim)
  return merged(claim, { at_least = design - 0.5,
    reason = "Half an order below the design tells it from the next lower order." })
end

local function scheme_of(p) return p.scheme == "tvd" and "TVD " .. p.slope or captions.scheme(p) end
local function scheme_and_dim(p) return ("%s, %d-D"):format(scheme_of(p), p.dim) end

-- Orders under refinement of the mesh. Runs of one name share a check. Returns their curves.
local function in_space(t, id, choices, name_of, claim)
  t:pin_runs({ "total_error" }, SMOOTH)
  return totals.check(t, "orders-" .. id, dropbench.families(t:sweep(choices)),
    name_of or scheme_and_dim, function(p) return half_below((p.degree or 1) + 1, claim) end)
end

-- One mesh of P9P9, whose error in space is below that of every step taken here. The full Picard
-- iteration has one sweep more than it needs, and gains an order by it.
local function in_time(t, flow, picards, orders, settings)
  local choices = crossed(each("picard", picards), each("time_order", orders),
    each("predictor", PREDICTORS), { merged(settings, { dim = 1, scheme = "dg", degree = 9 }) })
  local curves = totals.check(t, "time-" .. flow, map(choices, function(choice)
    return { runs = t:sweep(choice), widths = settings.cfl }
  end), function(p)
    return ("%s flow, time_order=%d, picard=%s"):format(flow, p.time_order, p.picard)
  end, function(p)
    local order = p.time_order
    if p.picard == "full" then return half_below(order > 1 and order + 1 or order) end
    return half_below(order, order == 10 and { claim = "tenth-order", shown = "order in time" })
  end)
  curves = map(orders, function(i) return merged(curves[i], { label = "time_order=" .. i }) end)
  totals.plot(t, curves, { id = "time-" .. flow, x = "CFL number",
    caption = ("The %s flow, with growing sweeps and the primitive predictor."):format(flow) })
end

-- The schemes' first meshes times `share`, and 1.5 times those. The fastest wave crosses about a
-- cell in 2-D, and half of one in 3-D.
local function in_box(t, dim, share, last_degree)
  local schemes = util.filter(SCHEMES, function(s) return (s.degree or 0) <= last_degree end)
  totals.plot(t, in_space(t, dim .. "d", map(schemes, function(scheme)
    local cells = math.ceil(share * scheme.cells[1])
    return merged(scheme, { dim = dim, cells = { cells, math.ceil(1.5 * cells) },
      t_end = 1 / (cells * (t.parameters.ch + scheme.speed)) / (dim - 1) })
  end)), { id = ("errors-%dd"):format(dim) })
end

case.studies = {
  -- Each term holds one derivative, so a flow along each axis in turn reaches them all. The
  -- predictor's terms weigh only Δt, and need the small error of a high degree to show.
  { name = "terms", title = "Every term of every model, along each axis", run = function(t)
    local fine = { { predictor = PREDICTORS, scheme = "dg", degree = 5, time_order = 4,
      cells = { 5, 10 }, t_end = 0.01 } }
    local each_switch_both_ways = { MODELS[2], MODELS[3], MODELS[6] }
    in_space(t, "terms", util.extend(crossed(MODELS, { LINE, PLANE }, fine),
      crossed(t.tier == "quick" and each_switch_both_ways or MODELS, { SPACE }, fine)), function(p)
      local model = p.model .. (p.glm_energy and " with glm_energy" or "")
      return ("%s, %s predictor, %d-D"):format(model, p.predictor, p.dim)
    end)
  end },
  { name = "time", title = "Orders 1 to 10 in time", run = function(t)
    local rate, slow = 6000, { cells = 10, cfl = { 0.8, 0.4 }, t_end = 0.004 }
    t:pin_runs({ "total_error" }, SMOOTH)
    in_time(t, "slow", { "growing" }, { 1, 2, 3 }, slow)
    in_time(t, "fast", { "growing", "full" }, { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 },
      { cells = 16, cfl = { 0.8, 0.6, 0.4 }, kappa = rate, frequency = rate, t_end = 4.8 / rate })
    t:note [[A stable step is too short for a high order in time to show in the usual, slow flow.
      In the fast one, κ and the frequency are so high that κΔt and ωΔt equal the CFL number.]]
  end },
  -- Finite volumes take much of each term from the jumps at the faces, which DG hardly has.
  { name = "volumes", title = "The terms on the faces of finite volumes", run = function(t)
    in_space(t, "volumes", crossed({
      { scheme = "dg", degree = 0, flux = FLUXES, cells = { 64, 128 } },
      { scheme = "tvd", slope = "mc", cells = { 32, 64 } },
      { scheme = "weno", degree = 2, cells = { 24, 48 } },
    }, { LINE, PLANE, SPACE }, { { t_end = 0.03 } }))
  end },
  { name = "schemes", title = "Every scheme, flux and predictor in 1-D", run = function(t)
    local choices = crossed(SCHEMES,
      { { dim = 1, t_end = 0.05, flux = FLUXES, predictor = PREDICTORS } },
      t.tier == "quick" and { {} } or crossed(MODELS, { { picard = { "growing", "full" } } }))
    totals.plot(t, in_space(t, "schemes", choices, scheme_of), { id = "errors-schemes" })
  end },
  { name = "hllem", title = "HLLEM keeps the order of each scheme", run = function(t)
    in_space(t, "hllem", crossed({ { flux = "hllem", t_end = 0.03 } }, util.extend(crossed({
      { scheme = "dg", degree = 0, cells = { 64, 128 } },
      { scheme = "dg", degree = 3, cells = { 12, 24 } },
      { scheme = "tvd", slope = "mc", cells = { 32, 64 } },
      { scheme = "weno", degree = 2, cells = { 24, 48 } },
    }, { LINE, { dim = 2, along = "y" }, { dim = 3, along = "z" } }), {
      { dim = 1, scheme = "dg", degree = 7, cells = { 5, 10 } },
      { dim = 1, scheme = "weno", degree = 5, cells = { 32, 64 } },
      { dim = 2, scheme = "dg", degree = 3, cells = { 6, 12 } },
    })))
  end },
  { name = "allaire", title = "Allaire's model, with each variant and predictor", run = function(t)
    in_space(t, "allaire", crossed({ { kapila = false, t_end = 0.01 } }, util.extend(
      crossed(MODELS, { { dim = 1, predictor = PREDICTORS, scheme = "dg", degree = 5,
        time_order = 4, cells = { 5, 10 } } }), {
        { dim = 1, scheme = "tvd", slope = "mc", flux = { "hll", "hllem" }, cells = { 32, 64 } },
        { dim = 2, along = "y", scheme = "weno", degree = 2, cells = { 24, 48 } },
        { dim = 3, along = "z", scheme = "dg", degree = 3, flux = "hllem", cells = { 12, 24 } },
      })))
  end },
  -- If cells and faces differ in how they take div u, α1 loses an order at even degrees. That needs
  -- a fine mesh to stand out from the other errors.
  { name = "even", title = "An even degree keeps its order on fine meshes", run = function(t)
    t:pin_runs({ "total_error" }, SMOOTH)
    local runs = t:sweep { dim = 1, model = "godunov-powell", scheme = "dg", degree = 2,
      predictor = PREDICTORS, cells = { 128, 256 }, speed = SUPERSONIC, t_end = 0.03 }
    t:order(runs, "rho1", "L1", half_below(3))
  end },
  -- The source comes from the script's formulas on dual numbers, and the kernels from their
  -- symbolic derivatives.
  { name = "scripted", title = "Every kind of term in a scripted model", run = function(t)
    in_space(t, "scripted", crossed({ { dim = 2, model = every_term } }, {
      { scheme = "dg", degree = 5, time_order = 4, predictor = PREDICTORS, cells = { 4, 6 },
        t_end = 0.001 },
      { scheme = "dg", degree = 0, along = "x", cells = { 64, 128 }, t_end = 0.02 },
      { scheme = "tvd", slope = "mc", along = "x", cells = { 32, 64 }, t_end = 0.02 },
      { scheme = "weno", degree = 2, along = "x", cells = { 32, 64 }, t_end = 0.02 },
    }))
    t:note [[The model is not hyperbolic, and its runs warn of that. They are too short for an
      error to grow by it.]]
  end },
  { name = "coarse", title = "Flows that vary on all axes", tier = { "quick" },
    reduced = "Three schemes in 2-D and in 3-D, on coarse meshes.", run = function(t)
    totals.plot(t, in_space(t, "coarse", {
      { dim = 2, scheme = "dg", degree = 3, cells = { 6, 12 } },
      { dim = 2, scheme = "weno", degree = 3, cells = { 16, 32 } },
      { dim = 2, scheme = "tvd", slope = "mc", cells = { 16, 32 } },
      { dim = 3, scheme = "dg", degree = 3, cells = { 3, 5 }, t_end = 0.01 },
      { dim = 3, scheme = "weno", degree = 2, cells = { 10, 14 }, t_end = 0.02 },
      { dim = 3, scheme = "tvd", slope = "mc", cells = { 12, 18 }, t_end = 0.02 },
    }), { id = "errors-coarse" })
  end },
  { name = "2d", title = "Up to order 9 in 2-D", tier = "nightly",
    run = function(t) in_box(t, 2, 1, 8) end },
  { name = "3d", title = "Up to order 6 in 3-D", tier = "nightly",
    run = function(t) in_box(t, 3, 0.5, 5) end },
  { name = "tenth", title = "Order 10, down to 1e-11", tier = "nightly", run = function(t)
    local choices = crossed({ { scheme = "dg", degree = 9, cells = { 5, 8 } } }, {
      { dim = 1, t_end = 0.5 }, { dim = 2, t_end = 0.05 },
      { dim = 3, t_end = 0.001, cells = { 5, 7 } } })
    local claim = { claim = "tenth-order", shown = "order under refinement" }
    for _, curve in ipairs(in_space(t, "tenth", choices, scheme_and_dim, claim)) do
      t:expect(curve.label .. ": total error", curve.y[#curve.y], { at_most = 1e-11,
        reason = "A wrong constant or a tolerance inside the solver would leave more." })
    end
  end },
}

return dropbench.case(case)
