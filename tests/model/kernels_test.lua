-- The kernels of scripted models, against the built-in ones and against closed forms.
local cli = require "support.cli"
local compile = require "dropbench.model.compile"
local exact = require "dropbench.problem.exact"
local fixtures = require "solver.fixtures"
local generate = require "dropbench.model.generate"
local manufactured = require "dropbench.problem.manufactured"
local model = require "dropbench.model"
local models = require "dropbench.problem.models"
local native = require "dropbench.native.solver"
local rough = require "dropbench.studies.rough"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local merged, pi = util.merged, math.pi
local EQUAL = 1e-9 -- round-off, which high degrees and WENO's weights amplify

local function example(name) return models.load(("%s/examples/%s.lua"):format(cli.source, name)) end

local function solver_of(scripted, spec, parameters)
  local trace = scripted:trace(merged(spec, parameters), spec.dim)
  local module = generate.module(trace)
  return native.new(merged(spec, { model = scripted.base, extension = {
    library = compile.library(module.source), constants = module.constants, fields = trace.fields,
  } }))
end

-- Returns the status that both end with.
local function assert_same_steps(scripted, built_in, dim, what)
  for _, solver in ipairs { scripted, built_in } do solver:advance { time = 1, max_steps = 4 } end
  local status, expected = scripted:status(), built_in:status()
  tap.equal({ status.steps, status.troubled_mean }, { 4, expected.troubled_mean }, what)
  tap.near(status.time, expected.time, EQUAL * expected.time, what)
  local points = fixtures.points(dim, 60)
  for _, name in ipairs(built_in:variables().primitive) do
    local values = scripted:sample(points, { name })[name]
    for k, value in ipairs(built_in:sample(points, { name })[name]) do
      tap.near(values[k], value, EQUAL * (1 + math.abs(value)), what .. ": " .. name)
    end
  end
  return status
end

local CELLS = { { 27 }, { 7, 5 }, { 3, 2, 2 } }
local SCHEMES = util.extend({
  { degree = 0 }, { degree = 3, picard = "full", exact_mirror = true },
  { degree = 2, limiter = "tvd", dmp_floor = 0.02, predictor = "conservative", alpha_bound = 0.1 },
  { degree = 2, limiter = "weno", dmp_floor = 0.02 },
}, fixtures.SCHEMES)

-- The rough flow on the unit box, with each scheme. The kinds of boundary take turns.
local function rough_specs(dim, kinds)
  kinds = kinds or rough.SIDES
  return util.map(SCHEMES, function(choice)
    local function sides(axis)
      return kinds[(util.index_of(SCHEMES, choice) + axis + dim) % #kinds + 1]
    end
    local setup = rough.setup { dim = dim, cells = 1, ripple = 1, stream = 0.3, tear = 0,
      jump = (choice.limiter or choice.scheme) and 1 or 0.1,
      x_sides = sides(1), y_sides = sides(2), z_sides = sides(3) }
    return { label = fixtures.label(choice), spec = fixtures.spec(dim, setup.fluids, choice, {
      cells = CELLS[dim],
      boundaries = table.move(setup.boundaries, 1, dim, 1, {}), ch = 4, kappa = 2,
      initial = function(x, y, z) return setup.initial(x - 0.3, y + 0.2, z + 1) end,
    }) }
  end)
end

-- The independent source of a built-in model, on a flow that varies along every axis.
local function waves_of(spec, name, fields)
  local mean, sine = fixtures.smooth(0.1, 0.2, 0.3), {}
  if spec.dim ~= 2 then mean = merged(mean, { w = 0.3, b3 = 0.4, psi1 = 0.1, psi2 = -0.2 }) end
  for k, variable in ipairs(util.sorted_keys(mean)) do sine[variable] = 0.05 * math.sin(k) end
  return exact.manufactured { gamma1 = spec.gamma1, pi1 = spec.pi1, gamma2 = spec.gamma2,
    pi2 = spec.pi2, sigma = spec.sigma, model = name, ch = spec.ch, kappa = spec.kappa, mean = mean,
    waves = { { wavenumber = { table.unpack({ 2 * pi, -2 * pi, 2 * pi }, 1, spec.dim) },
      frequency = 5, sine = sine } }, fields = fields }
end

for _, rebuilt in ipairs { { "godunov-powell", 2 }, { "godunov-powell", 3 }, { "glm", 1 },
  { "glm", 2 }, { "glm", 3 } } do
  local name, dim = table.unpack(rebuilt)
  tap.test(("examples/%s.lua is the built-in model in %d-D"):format(name, dim), function()
    local limited = 0
    -- The far field knows the waves of a built-in ψ, but not those of a script's.
    local kinds = util.extend(util.merged(rough.SIDES), name ~= "glm" and rough.FAR_SIDES or {})
    for _, run in ipairs(rough_specs(dim, kinds)) do
      if run.spec.slope == "mc" then run.spec.flux = "hllem" end
      if run.spec.limiter == "weno" then run.spec.kapila = false end
      local status = assert_same_steps(solver_of(example(name), run.spec),
        native.new(merged(run.spec, { model = name })), dim, run.label)
      local share = status.troubled_mean -- which in the few cells of 3-D may be all
      limited = limited + (share > 0 and (share < 1 or dim == 3) and 1 or 0)
    end
    tap.ok(limited >= 4, "the limiter acts, and spares some cells")

    for _, predictor in ipairs { "primitive", "conservative" } do
      local spec = fixtures.spec(dim, { degree = 3, predictor = predictor, sigma = 0.8, kappa = 2,
        cells = CELLS[dim] })
      spec.initial = waves_of(spec, name)
      assert_same_steps(solver_of(example(name), spec), native.new(merged(spec, { model = name })),
        dim, "manufactured, " .. predictor)
    end
  end)
end

tap.test("the rebuilt models take under 40 lines", function()
  for _, name in ipairs { "godunov-powell", "glm" } do
    tap.ok(select(2, cli.read(("%s/examples/%s.lua"):format(cli.source, name)):gsub("\n", "")) < 40)
  end
end)

-- At an outflow DG takes the mean flux, but the flux of the mean state if a model reads its place.
local NO_OUTFLOW = { "periodic", "inflow-wall" }

tap.test("a local cleaning speed that does not vary is GLM's", function()
  for _, run in ipairs(rough_specs(1, NO_OUTFLOW)) do
    -- Not 0, for which the position would be left out of the kernels.
    assert_same_steps(solver_of(example "local-cleaning", run.spec,
      { variation = 1e-14, wavelength = 1 }), native.new(merged(run.spec, { model = "glm" })), 1,
      run.label)
  end
end)

-- Three independent additions, so that one compilation serves them all. φ is carried at the speed
-- a = 1/τ′, where τ(x) is the time to travel from 0 to x; so a φ is a function of τ − t.
local function travel_time(x) return x + 0.3 * math.sin(2 * pi * x) / (2 * pi) end
local function drift(x) return 1 / (1 + 0.3 * model.math.cos(2 * pi * x)) end
local SEVERAL = model.new {
  name = "several", base = "godunov-powell", fields = { phi = {} },
  source = example("shaken").source,
  flux = function(s) return { phi = drift(s.x) * s.phi } end,
  products = function(s, _, j, d) return { alpha1 = s.K * d.velocity[j] } end,
  speed = function(s, p) -- Allaire's speed of sound, for σ = 0
    local heat1, heat2 = s.alpha1 / (p.gamma1 - 1), s.alpha2 / (p.gamma2 - 1)
    return model.math.sqrt((heat1 * p.gamma1 * (s.p + p.pi1) + heat2 * p.gamma2 * (s.p + p.pi2))
      / ((heat1 + heat2) * s.rho))
  end,
}
local FLUIDS = { gamma1 = 3, pi1 = 0.9, gamma2 = 1.4, pi2 = 0.2, sigma = 0 }
local AT_REST = { rho1 = 2, rho2 = 1, p = 2, alpha1 = 0.4 } -- where sound is faster than φ
local STILL = { acceleration = 1e-30, omega = 7 }

-- Half an order below the design tells it from the next lower order.
local function assert_orders(error_of)
  for _, scheme in ipairs {
    { 4, degree = 3 }, { 4, degree = 3, predictor = "conservative" }, { 1, degree = 0 },
    { 3, scheme = "weno", degree = 2 }, { 2, scheme = "tvd", slope = "mc" },
  } do
    local design = table.remove(scheme)
    local function on(n) return error_of(fixtures.spec(1, FLUIDS, scheme, { cells = { n } })) end
    local order = math.log(on(48) / on(96), 2)
    tap.ok(order > design - 0.5, ("%s: order %.2f"):format(fixtures.label(scheme), order))
  end
end

tap.test("a flux that depends on x carries a field along its characteristics", function()
  local function flow(x, _, _, t)
    return merged(AT_REST, { phi = (2 + math.sin(2 * pi * (travel_time(x) - t))) / drift(x) })
  end
  assert_orders(function(spec)
    local solver = solver_of(SEVERAL, merged(spec, { initial = flow }), STILL)
    solver:advance { time = 0.2 }
    return solver:errors(flow).phi.L1
  end)
end)

tap.test("a source that depends on time accelerates the fluid, and does not heat it", function()
  local spec = fixtures.spec(1, FLUIDS, { degree = 4, initial = function() return AT_REST end })
  for _, predictor in ipairs { "primitive", "conservative" } do
    local solver = solver_of(SEVERAL, merged(spec, { predictor = predictor }),
      { acceleration = 3, omega = 7 })
    solver:advance { time = 0.3 }
    local tolerance = 1e-10 -- the scheme's error, (ωΔt)⁵ with ωΔt below 0.01
    local found = solver:sample({ { 0.3 } }, { "u", "p" })
    tap.near(found.u[1], 3 * (1 - math.cos(7 * 0.3)) / 7, tolerance)
    tap.near(found.p[1], AT_REST.p, tolerance)
  end
end)

tap.test("a product can cancel K ∇·u, which leaves Allaire's model", function()
  for _, run in ipairs(rough_specs(1, NO_OUTFLOW)) do
    -- With one γ, Allaire's sound is never slower than the base's, so the script's bound counts.
    local spec = merged(run.spec, FLUIDS, { gamma2 = FLUIDS.gamma1 })
    assert_same_steps(solver_of(SEVERAL, spec, STILL), native.new(merged(spec, { kapila = false })),
      1, run.label)
  end
end)

-- By the chain rule on the polynomial V, the order of p and ρ1 would tend to 2.
tap.test("products in p, v and ρ1 keep the order of an even degree on fine meshes", function()
  local scripted = model.new { name = "other-products", base = "weak", fields = { phi = {} },
    products = function(s, _, _, d)
      return { rhou = 0.3 * s.phi * d.p, rhov = 0.3 * s.phi * d.v, alpha1 = 0.1 * d.rho1 }
    end }
  local spec = fixtures.spec(1, FLUIDS, { scheme = "weno", degree = 2, sigma = 0.8 })
  local base = waves_of(spec, "weak", { phi = { mean = 0.5, sine = { 0.1 } } })
  local flow = manufactured.for_model({ solution = base }, scripted:trace(spec, 1)).solution
  local errors = util.map({ 1024, 2048 }, function(cells)
    local solver = solver_of(scripted, merged(spec, { cells = { cells }, initial = flow }))
    tap.near(solver:sample({ { 0.25 } }, { "phi" }).phi[1], 0.6, 1e-5, "the field as given")
    solver:advance { time = 0.005 }
    return solver:errors(flow)
  end)
  for _, name in ipairs { "p", "rho1", "v" } do
    local order = math.log(errors[1][name].L1 / errors[2][name].L1, 2)
    tap.ok(order > 2.5, ("%s: order %.2f"):format(name, order))
  end
end)

tap.done()
