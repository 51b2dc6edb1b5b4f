-- One small wave of each family on a uniform state. Its speed and shape follow from the equations
-- without a source, and what the first-order scheme does to it is known in closed form.
local merged = dropbench.merged

local FLUIDS = { gamma1 = 3, pi1 = 0.9, gamma2 = 1.4, pi2 = 0.2 }
local SIDES = { 1, 1.25, 0.8 } -- unequal, so that the oblique wave has no symmetry
local AXES = { "x", "y", "z" }
local FAMILIES = { "acoustic", "capillary", "cleaning", "contact" }
local MOVING = { "acoustic", "capillary", "cleaning" } -- through the fluid
local SUPERSONIC = 4.5

local function mean_state(p)
  local state = { rho1 = 2, rho2 = 1, p = 1, alpha1 = 0.4, c = 0.5, b1 = 0.9, b2 = -0.7 }
  state.u, state.v = 0.9 * p.speed, -0.5 * p.speed
  if p.dim ~= 2 then state.w, state.b3 = 1.05 * p.speed, 0.6 end
  return state
end

local function varies(p, axis) return p.along == "all" or p.along == AXES[axis] end

-- The exact wave, and the length of its wavenumber.
local function wave_of(p)
  local wavenumber, square = {}, 0
  for axis = 1, p.dim do
    wavenumber[axis] = varies(p, axis) and 2 * math.pi / SIDES[axis] or 0
    square = square + wavenumber[axis] ^ 2
  end
  if square == 0 then error(("along=%s is not an axis with dim=%d"):format(p.along, p.dim), 0) end
  return dropbench.exact.linear_wave(merged(FLUIDS, {
    mean = mean_state(p), family = p.family, backward = p.backward, wavenumber = wavenumber,
    amplitude = p.amplitude, polarisation = p.dim == 2 and 0 or 30,
    sigma = p.sigma, model = p.model, ch = p.ch, kappa = p.kappa, glm_energy = p.glm_energy,
  })), math.sqrt(square)
end

local function setup(p)
  local cells
  if type(p.cells) == "number" then
    cells = {}
    for axis = 1, p.dim do cells[axis] = varies(p, axis) and p.cells or 1 end
  end
  return {
    domain = { lower = 0, upper = SIDES }, cells = cells, fluids = FLUIDS,
    solution = wave_of(p).flow,
  }
end

-- The first Fourier coefficient of evenly spaced values, as a modulus and an angle.
local function fundamental(values)
  local re, im = 0, 0
  for i, value in ipairs(values) do
    local angle = 2 * math.pi * i / #values
    re, im = re + value * math.cos(angle), im - value * math.sin(angle)
  end
  return math.sqrt(re ^ 2 + im ^ 2), math.atan(im, re)
end

local function nearest_turn(angle) return (angle + math.pi) % (2 * math.pi) - math.pi end

-- The computed wave over the exact one, along a line that crosses it once.
local function gain_and_lag(run, state)
  local p, axis, points = run.parameters, 1, {}
  while not varies(p, axis) do axis = axis + 1 end
  local count = 4 * run.cells[axis]
  for i = 1, count do
    points[i] = { table.unpack({ 0.3, 0.3, 0.3 }, 1, p.dim) }
    points[i][axis] = (i - 0.5) / count * SIDES[axis]
  end
  local signal = ({
    acoustic = "p", capillary = "b" .. axis, cleaning = axis == 3 and "psi2" or "psi3",
    contact = "c",
  })[p.family]
  local size, angle = fundamental(state:sample(points, signal))
  local exact_size, exact_angle = fundamental(state:exact(points, signal))
  return size / exact_size, nearest_turn(angle - exact_angle)
end

local function measure(run, state)
  if run.breakdown then return {} end
  local wave, wavenumber = wave_of(run.parameters)
  local gain, lag = gain_and_lag(run, state)
  local sum = 0
  for _, name in ipairs(state:variables().primitive) do sum = sum + run:error(name, "L1") end
  return {
    total_error = sum / run.parameters.amplitude, gain = gain, lag = lag, exact_speed = wave.speed,
    wave_speed = run.time > 0 and wave.speed - lag / (wavenumber * run.time) or nil,
  }
end

local function name_of(p)
  local direction = p.along == "all" and p.dim > 1 and "oblique" or "along " .. p.along
  return ("%s%s, %d-D%s"):format(p.backward and "backward " or "", p.family, p.dim,
    p.dim > 1 and ", " .. direction or "")
end

-- Four times the bound for Chebyshev interpolation of a unit sine: DG's error is about twice that.
local function phase_allowance(p)
  local bound = 8
  for n = 1, p.degree + 1 do bound = bound * math.pi / (2 * n * p.cells) end
  return p.along == "all" and p.dim * bound or bound
end

local function pin_errors(t)
  t:pin_runs({ "total_error" }, {
    relative = 0.005, within = 1e-13 / t.parameters.amplitude,
    reason = "The flow is smooth; round-off adds up to 1e-14 to each variable.",
  })
end

local function check_waves(t, id, choices, label_of)
  pin_errors(t)
  local rows, series = {}, {}
  for _, family in ipairs(dropbench.families(t:sweep(choices))) do
    local finest, errors = family.runs[#family.runs], {}
    for i, run in ipairs(family.runs) do errors[i] = run.total_error or 0 / 0 end
    local p = finest.parameters
    local name, order = label_of(p), dropbench.orders.fit(family.widths, errors)
    local wave, wavenumber = wave_of(p)
    t:expect(name .. ": order", order, {
      at_least = p.degree + 0.5,
      reason = "Half an order below the design tells it from the next lower order.",
    })
    t:expect(name .. ": speed", finest.wave_speed, {
      near = wave.speed, within = phase_allowance(p) / (wavenumber * p.t_end), unit = "m/s",
      reason = "The phase is off by no more than four times the error of interpolating the wave.",
    })
    table.insert(rows, { name, wave.speed, finest.wave_speed or "", errors[#errors], order or "" })
    table.insert(series, { label = name, x = family.widths, y = errors, style = "linespoints" })
  end
  t:table {
    id = "waves-" .. id, title = "Speeds and orders", rows = rows,
    columns = {
      "wave", { group = "speed (m/s)", label = "exact", format = "%.6f" },
      { group = "speed (m/s)", label = "measured", format = "%.6f" },
      { label = "total error", format = "%.1e" }, { label = "order", format = "%.2f" },
    },
  }
  return series
end

local function along_axes(t)
  local common = { family = FAMILIES, degree = 3, cells = { 6, 12 } }
  check_waves(t, "axes", {
    merged(common, { dim = 1 }),
    merged(common, { dim = 1, family = MOVING, backward = true }),
    merged(common, { dim = 2, along = { "x", "y" } }),
    merged(common, { dim = 3, along = t.tier == "quick" and "z" or AXES, t_end = 0.1 }),
  }, name_of)
end

local function oblique(t)
  local common = { family = FAMILIES, degree = 3 }
  local series = check_waves(t, "oblique", t.tier == "quick"
    and merged(common, { dim = 2, cells = { 5, 10 }, t_end = 0.1 })
    or { merged(common, { dim = 2, cells = { 6, 12, 24 } }),
      merged(common, { dim = 3, cells = { 5, 8 }, t_end = 0.1 }) }, name_of)
  t:figure {
    id = "oblique", title = "Oblique waves with P3P3", series = series,
    x = { label = "cell width (m)", log = true },
    y = { label = "sum of the L1 errors, over the amplitude", log = true },
  }
end

-- The cleaning wave drives the other variables differently in each GLM model.
local function models(t)
  local common = { dim = 1, degree = 3, cells = { 6, 12 } }
  check_waves(t, "models", {
    merged(common, { model = { "weak", "godunov-powell" }, family = { "acoustic", "capillary" } }),
    merged(common, {
      model = { "glm", "godunov-powell-glm" }, glm_energy = { false, true }, family = "cleaning",
    }),
  }, function(p)
    return ("%s, %s%s"):format(p.family, p.model, p.glm_energy and " with glm_energy" or "")
  end)
end

-- Reversing all axes reverses the wave and b, and the equations are even in b.
local function symmetry(t)
  pin_errors(t)
  local rows = {}
  for _, method in ipairs {
    { scheme = "dg", degree = 2, cells = 5 }, { scheme = "weno", degree = 2, cells = 10 },
    { scheme = "weno", degree = 3, cells = 10 }, { scheme = "tvd", cells = 10 },
  } do
    local differences = {}
    for _, family in ipairs(MOVING) do
      for dim = 1, 2 do
        local runs = t:sweep(merged(method, {
          dim = dim, family = family, speed = 0, backward = { false, true }, t_end = 0.1,
        }))
        local ratio = (runs[1].total_error or 0 / 0) / (runs[2].total_error or 0 / 0)
        table.insert(differences, math.abs(ratio - 1))
      end
    end
    local name = method.scheme .. (method.degree and ", degree " .. method.degree or "")
    t:expect(name .. ": forward and backward errors differ", differences, {
      at_most = 1e-3,
      reason = "Nonlinear terms and round-off stay below 1e-6 of the wave, and errors above 1e-3.",
    })
    table.insert(rows, { name, dropbench.max(differences) })
  end
  t:table {
    id = "symmetry", title = "Forward against backward waves, in a fluid at rest", rows = rows,
    columns = { "scheme", { label = "relative difference of the errors", format = "%.1e" } },
  }
end

-- The lowest and highest speeds along an axis.
local function spectrum(p, axis)
  local speeds = {}
  for _, family in ipairs { "acoustic", p.ch and "cleaning" } do
    for _, backward in ipairs { false, true } do
      local other = merged(p, { family = family, backward = backward, along = AXES[axis] })
      table.insert(speeds, wave_of(other).speed)
    end
  end
  return dropbench.min(speeds), dropbench.max(speeds)
end

-- A step of the first-order scheme multiplies a wave of speed λ by
--   g = 1 − (Δt/h) [iλ sin kh + q (1 − cos kh)],   q = ((S_R + S_L) λ − 2 S_L S_R)/(S_R − S_L).
-- Returns Δt, |g|, and the lag of g behind the exact wave.
local function first_order_step(p, axis)
  local fastest, finest = 0, math.huge
  for j = 1, p.dim do
    local low, high = spectrum(p, j)
    fastest = math.max(fastest, -low, high)
    finest = math.min(finest, SIDES[j] / (j == axis and p.cells or 1))
  end
  local dt, low, high = p.cfl * finest / (p.dim * fastest), spectrum(p, axis)
  if p.flux == "rusanov" then low, high = math.min(low, -high), math.max(high, -low) end
  low, high = math.min(low, 0), math.max(high, 0)
  local speed, kh, ratio = wave_of(p).speed, 2 * math.pi / p.cells, dt * p.cells / SIDES[axis]
  local q = ((high + low) * speed - 2 * low * high) / (high - low)
  local re, im = 1 - ratio * q * (1 - math.cos(kh)), -ratio * speed * math.sin(kh)
  return dt, math.sqrt(re ^ 2 + im ^ 2), math.atan(im, re) + ratio * speed * kh
end

-- How far a run is from that: in its step, its damping and its phase.
local function first_order_misses(t, run, axis)
  local p, steps = run.parameters, run.steps
  local start = t:run(merged(p, { max_steps = 0 }))
  local dt, gain, lag = first_order_step(p, axis)
  return math.abs(run.time / (steps * dt) - 1),
    math.abs((run.gain or 0 / 0) / (start.gain * gain ^ steps) - 1),
    math.abs(nearest_turn((run.lag or 0 / 0) - start.lag - steps * lag))
end

-- An order cannot see the speeds in a Riemann solver: they only set the size of the error.
local function damping(t)
  t:pin_runs({}, { reason = "The closed forms hold these runs closer than a baseline would." })
  local rows = {}
  for _, setting in ipairs {
    { "sound is fastest", { model = "godunov-powell", family = "acoustic" } },
    { "sound is fastest, with GLM", { model = "glm", ch = 1, family = "capillary" } },
    { "cleaning is fastest", { model = "glm", family = "cleaning", backward = true } },
    { "supersonic", { model = "weak", family = "contact", speed = { SUPERSONIC, -SUPERSONIC } } },
  } do
    for _, flux in ipairs { "hll", "rusanov" } do
      local steps, gains, lags = {}, {}, {}
      for dim = 1, 3 do
        for axis = 1, dim do
          for _, run in ipairs(t:sweep(merged(setting[2], {
            dim = dim, along = AXES[axis], flux = flux, degree = 0, cells = 8, max_steps = 4,
            t_end = 1,
          }))) do
            local i = #steps + 1
            steps[i], gains[i], lags[i] = first_order_misses(t, run, axis)
          end
        end
      end
      local worst = { dropbench.max(steps), dropbench.max(gains), dropbench.max(lags) }
      t:expect(("%s, %s: errors of step, damping and phase"):format(setting[1], flux), worst, {
        at_most = 10 * t.parameters.amplitude,
        reason = "The formula is exact for the linear problem; the speeds vary with the amplitude.",
      })
      table.insert(rows, { setting[1], flux, table.unpack(worst) })
    end
  end
  t:table {
    id = "damping", title = "The first-order scheme against its amplification factor", rows = rows,
    columns = {
      "flow", "flux", { group = "largest error", label = "time step", format = "%.1e" },
      { group = "largest error", label = "damping", format = "%.1e" },
      { group = "largest error", label = "phase", format = "%.1e" },
    },
    caption = "Over each axis in 1-D, 2-D and 3-D.",
  }
end

return dropbench.case {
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
    along = {
      default = "all", choices = { "all", "x", "y", "z" },
      meaning = "the axes on which the wave varies; the others get one cell",
    },
  },
  setup = setup,
  measure = measure,
  pictures = { "p", "b1" },

  studies = {
    { name = "damping", title = "The fluxes damp a wave exactly as they should", run = damping },
    { name = "axes", title = "Speed and order along each axis", run = along_axes },
    { name = "models", title = "The waves of each model", run = models },
    { name = "oblique", title = "Speed and order of oblique waves", run = oblique },
    { name = "symmetry", title = "Left- and right-going errors are equal", run = symmetry },
  },
}
