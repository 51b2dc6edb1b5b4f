-- Noise on a uniform state holds every mode of the mesh. It must stay small at the usual step, and
-- grow just above the limit that von Neumann's analysis gives.
local captions = require "dropbench.problem.captions"
local von_neumann = require "dropbench.maths.von_neumann"

local merged, scheme_of = dropbench.merged, captions.scheme

local case = {
  title = "The stable time step of each degree",
  citation = captions.citation "its rule for the time step",
  description = [[
    A uniform state in a periodic box, with independent noise in each variable at each node. The
    step is Δt = CFL k_N Δx/(d λ). `growth` is the largest departure from the uniform state at the
    end, or before a breakdown, over the size of the noise.]],
  parameters = {
    dim = 1, cells = 8, t_end = 1e4, max_steps = 1000,
    sigma = { default = 0.8, min = 0, unit = "N/m", meaning = "surface tension" },
    u = { default = 0, unit = "m/s", meaning = "velocity; sound runs at 1.4 m/s" },
    noise = { default = 1e-8, above = 0, meaning = "size of the initial noise" },
  },
  claims = {
    { id = "stable-step", where = "§3.4", studies = { { "limits", "usual" } },
      says = "The rule for the time step is stable at CFL 0.9." },
    { id = "step-factors", where = "§3.4", studies = "limits",
      says = "Its factors k_N allow any CFL number up to 1.",
      shown = "k_N over the limit of stability", at_most = 1,
      reason = "Beyond the limit, some mode grows by more than 0.3% in a step.",
      deviation = { above = 1, below = 1 / 0.9,
        why = "k_6 and k_7 are rounded up past the limit. The paper's own CFL 0.9 is safe." } },
  },
}

local FLUIDS = { gamma1 = 3, pi1 = 0.9, gamma2 = 1.4, pi2 = 0.2 }
local SUPERSONIC = 4

local STEP_FACTOR = {}
for _, row in ipairs(dropbench.reference "published/chiocchetti-step-factors.csv") do
  STEP_FACTOR[row.degree] = row.factor
end

-- Ours: the greatest λΔt/Δx at which no mode grows by more than TOLERATED in a step.
local LIMIT = { [0] = 1, 0.334, 0.171, 0.104, 0.0699, 0.0502, 0.0377, 0.0294, 0.0236, 0.0193 }
local TOLERATED = 1.003

local TRANSIENT = 10
local WHY_BOUNDED = "Errors pass between variables whose sizes differ by a factor of a few."
local STABLE = { relative = 0.005, within = 1e-4,
  reason = "DG is linear in the noise, so a stable run keeps round-off far below it." }

local function mean_state(p)
  return { rho1 = 2, rho2 = 1, u = p.u, v = 0, p = 1, alpha1 = 0.4, b1 = 0.9, b2 = -0.7, c = 0.5 }
end

function case.setup(p)
  local mean = mean_state(p)
  local offsets = { rho1 = 1, rho2 = 2, u = 3, v = 4, p = 5, alpha1 = 6, b1 = 7, b2 = 8, c = 9 }
  return {
    domain = { lower = 0, upper = 1 }, fluids = FLUIDS,
    initial = function(x, y, z)
      local state, chirp = {}, 1e4 * (1 + x + 2.3 * y + 3.7 * z) ^ 2
      for name, value in pairs(mean) do
        state[name] = value + p.noise * math.sin(offsets[name] * chirp)
      end
      return state
    end,
  }
end

function case.measure(run, state)
  local mean, extremes, largest = mean_state(run.parameters), state:integrals(), {}
  for name, value in pairs(mean) do
    table.insert(largest, math.max(extremes.maximum[name] - value, value - extremes.minimum[name]))
  end
  return { growth = dropbench.max(largest) / run.parameters.noise }
end

local function expect_bounded(t, name, run, allowance)
  t:expect(name .. ": growth of the noise", not run.breakdown and run.growth or 0 / 0, allowance)
end

-- In a supersonic flow HLL is the upwind flux, so the analysis holds for the fastest wave.
local function limits(t)
  local steps, rows = 400, {}
  t:pin_runs({}, { reason = "Above the limit, round-off grows with the noise." })
  for degree = 0, 9 do
    local function run_at(courant)
      return t:run { dim = 1, scheme = "dg", degree = degree, u = SUPERSONIC, max_steps = steps,
        cfl = courant / STEP_FACTOR[degree] }
    end
    local below, above = run_at(0.97 * LIMIT[degree]), run_at(1.05 * LIMIT[degree])
    local name = scheme_of(below.parameters)
    local fastest = dropbench.exact.linear_wave(merged(FLUIDS, {
      mean = mean_state { u = SUPERSONIC }, sigma = t.parameters.sigma, wavenumber = { 1 },
      amplitude = 0, kapila = below.parameters.kapila,
    })).speed
    local factor = below.time / below.steps * fastest * below.cells[1] / below.parameters.cfl
    t:expect(name .. ": k_N", factor, {
      near = STEP_FACTOR[degree], relative = 100 * t.parameters.noise, claim = "stable-step",
      reason = "The paper's rule for the step; the noise moves the fastest speed a little.",
    })
    expect_bounded(t, name .. " at 0.97 of the limit", below, {
      at_most = TRANSIENT * TOLERATED ^ steps, pin = STABLE, claim = "step-factors",
      reason = WHY_BOUNDED .. " The limit tolerates a growth of 0.3% a step.",
    })
    t:expect(name .. " at 1.05 of the limit: growth of the noise", above.growth, {
      at_least = 1e4, reason = "The worst mode grows by 10% a step, until it is no longer small.",
      claim = "step-factors",
    })
    local k, limit = STEP_FACTOR[degree], LIMIT[degree]
    table.insert(rows, { name, k, limit, k / limit, below.growth, above.growth })
  end
  t:expect("k_N over the limit of stability", dropbench.column(rows, 4), { claim = "step-factors" })
  t:table {
    id = "limits", title = "The paper's step factors and the limits of stability", rows = rows,
    columns = { "scheme", "k_N", "limit", { "k_N/limit", format = "%.2f" },
      { "at 0.97 of the limit", "at 1.05", group = "growth in 400 steps", format = "%.3g" } },
    caption = "In a supersonic flow. At rest, the limit is 2/((N + 1)(N + 2)).",
  }
end

-- The flux damps the jumps of a wave that stands still, at rates up to (N + 1)(N + 2) λ/Δx. The
-- predictor does not see that, so it is stepped by Euler's method, which bears 2/Δt.
local function at_rest(t)
  t:pin_runs({}, { reason = "Above the limit, round-off grows with the noise." })
  for degree = 0, 9 do
    local name = ("P%dP%d at rest"):format(degree, degree)
    local limit = 2 / ((degree + 1) * (degree + 2) * STEP_FACTOR[degree])
    local function run_at(cfl) return t:run { degree = degree, cfl = cfl, max_steps = 400 } end
    expect_bounded(t, ("%s, 0.99 of CFL %.3f"):format(name, limit), run_at(0.99 * limit),
      { at_most = TRANSIENT, reason = WHY_BOUNDED, pin = STABLE })
    t:expect(("%s, 1.02 of CFL %.3f: growth of the noise"):format(name, limit),
      run_at(1.02 * limit).growth, { at_least = 1e4, reason = "One mode grows by 4% a step." })
  end
end

local function usual_step(t)
  local quick, choices, rows = t.tier == "quick", {}, {}
  t:pin_runs({}, { reason = "On noise, WENO's weights and limited slopes amplify round-off." })
  for dim, last in ipairs(quick and { 9, 4, 2 } or { 9, 9, 7 }) do
    local common = { dim = dim, cfl = 0.9, u = (quick or dim == 3) and 0 or { 0, SUPERSONIC },
      max_steps = (quick and { 1000, 200, 100 } or { 5000, 1000, 300 })[dim] }
    for degree = 0, last do
      local cells = dim == 1 and 8 or (dim == 2 or degree < 2) and 4 or 2
      table.insert(choices, merged(common, { scheme = "dg", degree = degree, cells = cells }))
    end
    table.insert(choices, merged(common, { scheme = "tvd", cells = 8 }))
    for degree = 1, math.min(last, dim == 3 and 2 or 5) do
      table.insert(choices, merged(common, { scheme = "weno", degree = degree, cells = 8 }))
    end
  end
  for i, run in ipairs(t:sweep(choices)) do
    local p = run.parameters
    expect_bounded(t, ("%s, %d-D, u = %g"):format(scheme_of(p), p.dim, p.u), run, {
      at_most = TRANSIENT * (1 + 1e-4) ^ p.max_steps,
      reason = WHY_BOUNDED .. " From degree 4, some modes grow by 1e-4 a step at any usual step.",
      pin = p.scheme == "dg" and STABLE or nil, claim = "stable-step", shown = "growth of noise",
    })
    rows[i] = { scheme_of(p), p.dim, p.u, run.steps, run.growth }
  end
  t:table { id = "usual", title = "Growth of the noise at CFL 0.9", rows = rows,
    columns = { "scheme", "dim", "u (m/s)", "steps", { "growth", format = "%.2g" } } }
end

local function analysis(t)
  for degree = 0, 9 do
    local name = ("P%dP%d: growth a step"):format(degree, degree)
    local reason = "The limit is given to three digits."
    t:expect(name .. " at 0.995 of the limit", von_neumann.growth(degree, 0.995 * LIMIT[degree]),
      { at_most = TOLERATED, reason = reason })
    t:expect(name .. " at 1.005 of the limit", von_neumann.growth(degree, 1.005 * LIMIT[degree]),
      { above = TOLERATED, reason = reason })
  end
end

case.studies = {
  { name = "limits", title = "Each degree is stable to its limit, no further", run = limits },
  { name = "rest", title = "At rest the limit is 2/((N + 1)(N + 2))", run = at_rest },
  { name = "usual", title = "Every scheme is stable at CFL 0.9", run = usual_step },
  { name = "analysis", title = "The limits are von Neumann's", tier = "nightly", run = analysis },
}

return dropbench.case(case)
