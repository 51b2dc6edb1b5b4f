-- What the far-field boundary lets out and what it lets in, against theory and exact solutions.
local util = require "dropbench.base.util"

local exact, merged = dropbench.exact, dropbench.merged

local FLUIDS = { gamma1 = 3, pi1 = 0.9, gamma2 = 1.4, pi2 = 0 }
local AMBIENT = { rho1 = 2, rho2 = 1.4, u = 0, p = 1, alpha1 = 1e-3, c = 0 }
local OTHER = { rho1 = 9, rho2 = 3, v = 0.2, p = 1, alpha1 = 0.9, b1 = 0.4, b2 = -0.3, c = 1 }
local DENSITY = AMBIENT.alpha1 * AMBIENT.rho1 + (1 - AMBIENT.alpha1) * AMBIENT.rho2
local PERIODS, SAMPLES = 6, 8 -- of the sound that is followed, and in the last of them
local PERIODIC = { "periodic", "periodic" }

-- Its wavelength is 1. A much weaker wave would meet the floor of WENO's indicators, which then
-- weigh p and u differently.
local function sound(angle)
  local k, theta = 2 * math.pi, math.rad(angle)
  return exact.linear_wave(merged(FLUIDS, { mean = AMBIENT, family = "acoustic", amplitude = 1e-4,
    sigma = 0, wavenumber = { k * math.cos(theta), k * math.sin(theta) } }))
end

local SOUND_SPEED = sound(0).speed

local function shock(mach) return exact.shock(merged(FLUIDS, {
  rho1 = AMBIENT.rho1, rho2 = AMBIENT.rho2, u = 0, p = AMBIENT.p, alpha1 = AMBIENT.alpha1,
  mach = mach,
})) end

local SETUPS = {}

-- The wave is fed in on the left, and meets fluid at rest on the right.
function SETUPS.sound(p)
  local wave = sound(p.angle).flow
  local height = p.angle > 0 and 1 / math.sin(math.rad(p.angle)) or 1 / p.cells
  return { domain = { lower = 0, upper = { 0.5, height } }, initial = wave,
    cells = { (p.cells + 1) // 2, math.floor(p.cells * height + 0.5) },
    boundaries = {
      { { far_field = wave }, p.side == "outflow" and "outflow" or { far_field = AMBIENT } },
      PERIODIC,
    } }
end

-- The box is full of another fluid, at the stream's pressure and speed.
function SETUPS.fluid(p)
  local ambient = merged(AMBIENT, { u = p.stream })
  local far = { far_field = ambient }
  return { domain = { lower = 0, upper = { 1, 1 / p.cells } },
    boundaries = { { far, far }, PERIODIC },
    solution = function(x, _, _, t)
      return math.abs(x - p.stream * t - 0.5) < 0.5 and merged(OTHER, { u = p.stream }) or ambient
    end }
end

-- It starts outside, at x = −0.25.
function SETUPS.shock(p)
  local flow = exact.riemann(merged(FLUIDS,
    { left = shock(p.mach).behind, right = AMBIENT, position = -0.25 }))
  local far = { far_field = flow }
  return { domain = { lower = 0, upper = { 1, 0.25 } }, solution = flow,
    boundaries = { { far, far }, { far, far } } }
end

-- |p − Zu/cos θ| over |p + Zu/cos θ|, of their Fourier coefficients in time at one point.
local function reflected(t, given)
  local times, impedance = {}, DENSITY * SOUND_SPEED / math.cos(math.rad(given.angle))
  for k = 1, SAMPLES do times[k] = (PERIODS - 1 + k / SAMPLES) / SOUND_SPEED end
  local run = t:run(merged(given, { flow = "sound", t_end = times[SAMPLES] }), {
    at = times, observe = function(state)
      return { p = state:probe({ 0.2, 0 }, "p") - AMBIENT.p, u = state:probe({ 0.2, 0 }, "u") }
    end })
  local function amplitude(sign)
    local real, imaginary = 0, 0
    for k, seen in ipairs(run.observations) do
      local value, phase = seen.p + sign * impedance * seen.u, 2 * math.pi * k / SAMPLES
      real, imaginary = real + value * math.cos(phase), imaginary + value * math.sin(phase)
    end
    return math.sqrt(real ^ 2 + imaginary ^ 2)
  end
  return run.breakdown and 0 / 0 or amplitude(-1) / amplitude(1)
end

local function reflection(t)
  local rows = {}
  t:pin_runs({}, { reason = "The reflected shares are pinned instead." })
  for _, method in ipairs {
    { name = "P3P3", keys = { degree = 3, cells = 12 }, layers = 16, angles = { 0, 30, 45, 60 } },
    { name = "TVD", keys = { scheme = "tvd", cells = 48 }, layers = 1, angles = { 0, 60 } },
    { name = "P0P2", keys = { scheme = "weno", degree = 2, cells = 32 }, layers = 1,
      angles = { 0, 60 } },
  } do
    for _, angle in ipairs(method.angles) do
      local cosine, given = math.cos(math.rad(angle)), merged(method.keys, { angle = angle })
      local theory, far = (1 - cosine) / (1 + cosine), reflected(t, given)
      local name = ("%s at %d°: reflected share"):format(method.name, angle)
      t:expect(name, far, { near = theory,
        within = 1e-3 + math.pi * (1 - cosine ^ 2) / (given.cells * method.layers),
        reason = [[Fluid that enters lacks the wave's tangential velocity. For half the time, that
          spoils the share k sin²θ of a layer h/(N + 1)² thick. Transients leave 0.001.]] })
      t:pin(name, far, { within = 1e-3, reason = "Round-off moves the moments of inflow." })
      table.insert(rows,
        { method.name, angle, theory, far, reflected(t, merged(given, { side = "outflow" })) })
    end
  end
  local function share(label) return { label = label, format = "%.4f" } end
  t:table { id = "reflection", title = "The reflected share of the amplitude", rows = rows,
    columns = { "scheme", "angle (°)", share "theory", share "far field", share "outflow" } }
end

local LIMITED = {
  { name = "P2P2", keys = { degree = 2, limiter = "tvd", cells = 24 } },
  { name = "TVD", keys = { scheme = "tvd", cells = 96 } },
}

-- The largest departure from a state, at x or anywhere.
local function departures(state, expected, x)
  local found, integrals = {}, state:integrals()
  for _, name in ipairs(state:variables().primitive) do
    local value = expected[name] or 0
    table.insert(found, x and math.abs(state:probe({ x, 0 }, name) - value)
      or math.max(value - integrals.minimum[name], integrals.maximum[name] - value))
  end
  return util.max(found)
end

local function fluid(t)
  t:pin_runs({ "steps" }, { relative = 0.02, reason = "The two fluids set the step." })
  for _, method in ipairs(LIMITED) do
    for _, stream in ipairs { 0.5, -0.5, 3 } do
      local crossing = 1 / math.abs(stream)
      local given = merged(method.keys, { flow = "fluid", stream = stream, t_end = 3 * crossing })
      local run = t:run(given, { at = { 0.1 * crossing, given.t_end }, observe = function(state)
        if state.time == given.t_end then
          return departures(state, merged(AMBIENT, { u = stream }))
        end
        return departures(state, merged(OTHER, { u = stream }), stream > 0 and 1 or 0)
      end })
      local name = ("%s, u = %g: "):format(method.name, stream)
      t:expect(name .. "change of the fluid that leaves", run.observations[1] or 0 / 0,
        { at_most = 1e-6, reason = "It is uniform, and the contact is still over 20 cells away." })
      t:expect(name .. "what remains of the first fluid", run.observations[2] or 0 / 0,
        { at_most = 1e-3, reason = "The stream has filled the box three times." })
    end
  end
end

local function shocks(t)
  t:pin_runs({ "steps" }, { relative = 0.02, reason = "The shocked fluid sets the step." })
  for _, method in ipairs(LIMITED) do
    for _, mach in ipairs { 1.3, 3 } do
      local incident = shock(mach)
      local given = merged(method.keys, { flow = "shock", mach = mach, t_end = 2 / incident.speed })
      local run = t:run(given, { at = { 0.75 / incident.speed, given.t_end },
        observe = function(state) return state:errors().p.L1 end })
      local function share(error) return (error or 0 / 0) / (0.25 * (incident.behind.p - 1)) end
      local name = ("%s, Mach %g: mean error of p over its jump, "):format(method.name, mach)
      t:expect(name .. "half-way", share(run.observations[1]), { at_most = 3 / 96,
        reason = "The shock is smeared and misplaced by no more than three volumes or subcells." })
      t:expect(name .. "once it has left", share(run.observations[2]), { at_most = 0.01,
        reason = "Only what the smeared shock has shed at the sides remains." })
    end
  end
end

return dropbench.case {
  title = "The far field lets waves out, and only ambient fluid in",
  description = [[
    A plane sound wave strikes the boundary; a stream flushes another fluid out of the box; or a
    shock enters the box, runs along its sides, and leaves.]],
  parameters = {
    dim = { choices = { 2 } }, cells = 12, t_end = 1,
    flow = { default = "sound", choices = { "sound", "fluid", "shock" }, meaning = "the problem" },
    angle = { default = 0, min = 0, max = 80, unit = "°", when = { flow = "sound" },
      meaning = "of incidence; `cells` counts those in a wavelength" },
    side = { default = "far-field", choices = { "far-field", "outflow" }, when = { flow = "sound" },
      meaning = "the boundary that the sound strikes" },
    stream = { default = 0.5, unit = "m/s", when = { flow = "fluid" },
      meaning = "velocity; sound runs at 1 m/s" },
    mach = { default = 1.3, above = 1, when = { flow = "shock" }, meaning = "of the shock" },
  },
  refuses = function(p) return not p.kapila and "its sound and shocks are those of kapila=true" end,
  setup = function(p) return merged(SETUPS[p.flow](p), { fluids = FLUIDS }) end,
  pictures = { "p" },
  studies = {
    { name = "reflection", title = "Sound is reflected as theory says", run = reflection },
    { name = "fluid", title = "Inner fluid leaves, and ambient fluid enters", run = fluid },
    { name = "shock", title = "The boundary follows a shock", run = shocks },
  },
}
