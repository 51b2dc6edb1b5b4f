-- One small wave of each family on a uniform state. Its speed and shape follow from the equations
-- without a source, and what the first-order scheme does to it is known in closed form.
local matrix = require "dropbench.maths.matrix"
local totals = require "dropbench.studies.totals"
local util = require "dropbench.base.util"
local von_neumann = require "dropbench.maths.von_neumann"
local waves = require "dropbench.studies.waves"

local crossed, each, map, merged = util.crossed, util.each, util.map, util.merged

local FAMILIES = { "acoustic", "capillary", "cleaning", "contact" }
local MOVING = { "acoustic", "capillary", "cleaning" } -- through the fluid
local FLUIDS = { gamma1 = 3, pi1 = 0.9, gamma2 = 1.4, pi2 = 0.2 }
local SIDES = { 1, 1.25, 0.8 } -- unequal, so that the oblique wave has no symmetry
local NAN = 0 / 0

local case = {
  title = "Linear waves of each family",
  description = [[
    One wavelength of a small acoustic, capillary, cleaning or contact wave crosses a periodic box,
    on a uniform moving state whose b is oblique to every axis. The total error is the sum of the L1
    errors of the primitive variables, over the amplitude. `gain` and `lag` compare the wave's
    Fourier coefficient with the exact one, and `wave_speed` follows from the lag.]],
  parameters = {
    cells = 8, t_end = 0.25, model = "glm", ch = 2.2,
    sigma = { default = 0.8, min = 0, unit = "N/m", meaning = "surface tension" },
    family = { default = "acoustic", choices = FAMILIES, meaning = "of the wave" },
    backward = { default = false, meaning = "the wave runs against its wavenumber" },
    amplitude = { default = 1e-7, above = 0, meaning = "relative size of the wave" },
    speed = { default = 1, meaning = "factor on the mean velocity" },
    along = { default = "all", choices = { "all", "x", "y", "z" },
      meaning = "the axes on which the wave varies; the others get one cell" },
  },
  pictures = { "p", "b1" },
}

-- The exact wave, and the length of its wavenumber.
local function wave_of(p)
  local mean = { rho1 = 2, rho2 = 1, u = 0.9 * p.speed, v = -0.5 * p.speed, p = 1, alpha1 = 0.4,
    b1 = 0.9, b2 = -0.7, c = 0.5 }
  if p.dim ~= 2 then mean.w, mean.b3 = 1.05 * p.speed, 0.6 end
  local wavenumber = { table.unpack({ 0, 0, 0 }, 1, p.dim) }
  for _, axis in ipairs(waves.axes(p)) do wavenumber[axis] = 2 * math.pi / SIDES[axis] end
  return dropbench.exact.linear_wave(merged(FLUIDS, {
    mean = mean, family = p.family, backward = p.backward, wavenumber = wavenumber,
    amplitude = p.amplitude, polarisation = p.dim == 2 and 0 or 30,
    sigma = p.sigma, model = p.model, ch = p.ch, kappa = p.kappa, glm_energy = p.glm_energy,
    kapila = p.kapila,
  })), matrix.norm(wavenumber)
end

function case.setup(p)
  return { domain = { lower = 0, upper = SIDES }, cells = waves.cells(p), fluids = FLUIDS,
    solution = wave_of(p).flow }
end

function case.measure(run, state)
  if run.breakdown then return {} end
  local p = run.parameters
  local axis, wave, wavenumber = waves.axes(p)[1], wave_of(p)
  local signal = { acoustic = "p", capillary = "b" .. axis, contact = "c",
    cleaning = axis == 3 and "psi2" or "psi3" }
  local gain, lag = waves.gain_and_lag(run, state, signal[p.family], axis, { 0.3, 0.3, 0.3 })
  return { total_error = totals.error(run, state) / p.amplitude, gain = gain, lag = lag,
    exact_speed = wave.speed,
    wave_speed = run.time > 0 and wave.speed - lag / (wavenumber * run.time) or nil }
end

local function pin_errors(t)
  t:pin_runs({ "total_error" }, { relative = 0.005, within = 1e-13 / t.parameters.amplitude,
    reason = "The flow is smooth; round-off adds up to 1e-14 to each variable." })
end

local function by_direction(p)
  local direction = p.dim == 1 and "" or p.along == "all" and ", oblique" or ", along " .. p.along
  return ("%s%s, %d-D%s"):format(p.backward and "backward " or "", p.family, p.dim, direction)
end

-- The order and the speed of each wave with P3P3. Returns the curves of the errors.
local function check_waves(t, id, choices, name_of)
  pin_errors(t)
  local runs = t:sweep(crossed({ { family = FAMILIES, degree = 3 } }, choices))
  local families = dropbench.families(runs)
  for _, family in ipairs(families) do
    local finest = family.runs[#family.runs]
    local p = finest.parameters
    local wave, wavenumber = wave_of(p)
    -- Four times the bound for Chebyshev interpolation of a unit sine; DG errs by about twice it.
    local phase = 8 * #waves.axes(p)
    for n = 1, p.degree + 1 do phase = phase * math.pi / (2 * n * p.cells) end
    t:expect(name_of(p) .. ": speed", finest.wave_speed, {
      near = wave.speed, within = phase / (wavenumber * p.t_end), unit = "m/s",
      reason = "The phase is off by no more than four times the error of interpolating the wave." })
  end
  return totals.check(t, "waves-" .. id, families, name_of, function(p)
    return { at_least = p.degree + 0.5,
      reason = "Half an order below the design tells it from the next lower order." }
  end)
end

-- The lowest and highest speeds along an axis.
local function signal_speeds(p, axis)
  local speeds = map(crossed(each("family", { "acoustic", p.ch and "cleaning" }),
    each("backward", { false, true })), function(wave)
    return wave_of(merged(p, wave, { along = waves.AXES[axis] })).speed
  end)
  return util.min(speeds), util.max(speeds)
end

-- How far a first-order run is from the closed forms of its step, its damping and its phase.
local function first_order_misses(t, run)
  local p, fastest, finest = run.parameters, 0, math.huge
  local axis, start = waves.axes(p)[1], t:run(merged(p, { max_steps = 0 }))
  for j = 1, p.dim do
    local low, high = signal_speeds(p, j)
    fastest = math.max(fastest, -low, high)
    finest = math.min(finest, SIDES[j] / (j == axis and p.cells or 1))
  end
  local dt, low, high = p.cfl * finest / (p.dim * fastest), signal_speeds(p, axis)
  if p.flux == "rusanov" then low, high = math.min(low, -high), math.max(high, -low) end
  if p.flux == "hllem" and p.family == "contact" then -- it is upwinded
    low, high = math.min(0, wave_of(p).speed), math.max(0, wave_of(p).speed)
  end
  local gain, lag = von_neumann.hll(wave_of(p).speed, low, high, dt * p.cells / SIDES[axis],
    2 * math.pi / p.cells)
  return { math.abs(run.time / (run.steps * dt) - 1),
    math.abs((run.gain or NAN) / (start.gain * gain ^ run.steps) - 1),
    math.abs(waves.wrapped((run.lag or NAN) - start.lag - run.steps * lag)) }
end

local FLOWS = {
  { "sound is fastest", { model = "godunov-powell", family = "acoustic" } },
  { "sound is fastest, with GLM", { model = "glm", ch = 1, family = "capillary" } },
  { "cleaning is fastest", { model = "glm", family = "cleaning", backward = true } },
  { "supersonic", { model = "weak", family = "contact", speed = { 4.5, -4.5 } } },
}
local CONTACT = { "a contact", { model = "weak", family = "contact", speed = { 0.5, -0.5 } } }

-- An order cannot see the speeds in a Riemann solver: they only set the size of the error.
local function damping(t, flows, fluxes)
  t:pin_runs({}, { reason = "The closed forms hold these runs closer than a baseline would." })
  local lines = { { dim = 1, along = "x" }, { dim = 2, along = "x" }, { dim = 2, along = "y" },
    { dim = 3, along = "x" }, { dim = 3, along = "y" }, { dim = 3, along = "z" } }
  for _, flow in ipairs(flows) do
    for _, flux in ipairs(fluxes) do
      local keys = merged(flow[2], { flux = flux, degree = 0, cells = 8, max_steps = 4, t_end = 1 })
      local misses = {}
      for _, line in ipairs(lines) do
        for _, run in ipairs(t:sweep(merged(keys, line))) do
          util.extend(misses, first_order_misses(t, run))
        end
      end
      t:expect(("%s, %s: errors of step, damping and phase"):format(flow[1], flux), misses, {
        at_most = 10 * t.parameters.amplitude,
        reason = "The formula is exact for the linear problem; the speeds vary with the amplitude.",
      })
    end
  end
end

-- Reversing all axes reverses the wave and b, and the equations are even in b.
local function symmetry(t)
  local both_ways = { speed = 0, backward = { false, true }, t_end = 0.1 }
  pin_errors(t)
  for _, method in ipairs {
    { scheme = "dg", degree = 2, cells = 5 }, { scheme = "weno", degree = 2, cells = 10 },
    { scheme = "weno", degree = 3, cells = 10 }, { scheme = "tvd", cells = 10 },
  } do
    local differences = map(crossed(each("family", MOVING), each("dim", { 1, 2 })), function(wave)
      local runs = t:sweep(merged(method, wave, both_ways))
      return math.abs((runs[1].total_error or NAN) / (runs[2].total_error or NAN) - 1)
    end)
    local name = method.scheme .. (method.degree and ", degree " .. method.degree or "")
    t:expect(name .. ": forward and backward errors differ", differences, { at_most = 1e-3,
      reason = "Nonlinear terms and round-off stay below 1e-6 of the wave, and errors above 1e-3.",
    })
  end
end

-- At α1 = 0.4 and p = 1, Allaire's mixture is the stiffened gas with 1/(γ − 1) = 0.4/2 + 0.6/0.4
-- and γΠ/(γ − 1) = 0.4 × 1.35 + 0.6 × 0.7, so ρa² = 3.66/1.7. Wood's formula has
-- 1/ρa² = 0.4/5.7 + 0.6/1.68. The density is 1.4.
local function allaire(t)
  local line = { dim = 1, cells = { 6, 12 }, kapila = false }
  check_waves(t, "allaire", { line }, by_direction)
  for _, model in ipairs {
    { kapila = false, name = "the frozen speed", modulus = 3.66 / 1.7 },
    { kapila = true, name = "Wood's speed", modulus = 1 / (0.4 / 5.7 + 0.6 / 1.68) },
  } do
    local run = t:run { dim = 1, cells = 12, sigma = 0, speed = 0, kapila = model.kapila }
    t:expect(("sound with kapila=%s, against %s"):format(model.kapila, model.name), run.wave_speed,
      { near = math.sqrt(model.modulus / 1.4), relative = 1e-4, unit = "m/s",
        reason = "The bound on the phase above gives 6e-5; the two speeds differ by 4%." })
  end
end

case.studies = {
  { name = "damping", title = "The fluxes damp a wave exactly as they should",
    run = function(t) damping(t, FLOWS, { "hll", "rusanov" }) end },
  { name = "hllem", title = "HLLEM upwinds the contact, and damps the other waves as HLL does",
    run = function(t) damping(t, { CONTACT, table.unpack(FLOWS, 1, 3) }, { "hllem" }) end },
  { name = "allaire", title = "Sound in Allaire's model has the frozen speed", run = allaire },
  { name = "axes", title = "Speed and order along each axis", run = function(t)
    check_waves(t, "axes", crossed({ { cells = { 6, 12 } } }, {
      { dim = 1 }, { dim = 1, family = MOVING, backward = true }, { dim = 2, along = { "x", "y" } },
      { dim = 3, along = t.tier == "quick" and "z" or waves.AXES, t_end = 0.1 } }), by_direction)
  end },
  -- The cleaning wave drives the other variables differently in each GLM model.
  { name = "models", title = "The waves of each model", run = function(t)
    check_waves(t, "models", crossed({ { dim = 1, cells = { 6, 12 } } }, {
      { model = { "weak", "godunov-powell" }, family = { "acoustic", "capillary" } },
      { model = { "glm", "godunov-powell-glm" }, glm_energy = { false, true },
        family = "cleaning" } }), function(p)
      return ("%s, %s%s"):format(p.family, p.model, p.glm_energy and " with glm_energy" or "")
    end)
  end },
  { name = "oblique", title = "Speed and order of oblique waves", run = function(t)
    local meshes = t.tier == "quick" and { { dim = 2, cells = { 5, 10 }, t_end = 0.1 } }
      or { { dim = 2, cells = { 6, 12, 24 } }, { dim = 3, cells = { 5, 8 }, t_end = 0.1 } }
    totals.plot(t, check_waves(t, "oblique", meshes, by_direction), { id = "oblique",
      title = "Oblique waves with P3P3", y = "sum of the L1 errors, over the amplitude" })
  end },
  { name = "symmetry", title = "Left- and right-going errors are equal", run = symmetry },
}

return dropbench.case(case)
