-- Every other case trusts the norms, the comparators, the walls and the limiter's seams. This one
-- tries them on problems whose answers need no computing.
local checks = require "dropbench.study.checks"

local merged = dropbench.merged

local ROUND_OFF = { at_most = 1e-11, reason = "Round-off, over some tens of steps." }
local WALLS, PERIODIC = { "wall", "wall" }, { "periodic", "periodic" }
local FINITE_VOLUMES = { { scheme = "tvd", slope = "mc" }, { scheme = "weno", degree = 2 } }

local FLOWS = {}

function FLOWS.rest() return { rho1 = 10, rho2 = 1, p = 1, alpha1 = 0.5 } end

-- A square of liquid in a uniform stream.
function FLOWS.square(x, y)
  local alpha1 = math.max(math.abs(x), math.abs(y)) < 0.43 and 0.99 or 0.01
  return { rho1 = 10, rho2 = 1, u = 1, v = 0.5, p = 1, alpha1 = alpha1, c = alpha1 }
end

-- Colour alone, which no test of admissibility helps to keep within bounds. Limited slopes promise
-- bounds along one axis and with the upwind flux, which HLL is in this supersonic stream.
local STREAM = 4
function FLOWS.stripe(x) return merged(FLOWS.rest(), { u = STREAM, c = FLOWS.square(x, 0).c }) end
function FLOWS.wave(x) return merged(FLOWS.rest(), { u = STREAM, c = math.sin(math.pi * x) }) end

-- Mirror-symmetric in x, with u, b1 and ψ3 odd. `strength` adds a blast.
function FLOWS.mirrored(x, y, _, strength)
  local even, odd, across = math.cos(math.pi * x), math.sin(math.pi * x), math.sin(math.pi * y)
  return {
    rho1 = 10, rho2 = 1, u = 0.3 * odd, v = 0.2 * even * across, alpha1 = 0.5 + 0.2 * even * across,
    p = 1 + (math.abs(x) + 0.3 * across < 0.4 and strength or 0),
    b1 = 0.5 * odd * across, b2 = 1 + 0.3 * even, psi3 = 0.2 * odd,
  }
end

-- Fields of a script, which the flow carries: φ is even in x, a1 and r3 are odd.
local TRACERS = dropbench.model {
  name = "tracers", base = "weak",
  fields = { phi = {}, a = { parity = "vector" }, r = { parity = "pseudovector" } },
  flux = function(s, _, j)
    local u = s.velocity[j]
    return { phi = u * s.phi, a1 = u * s.a1, a2 = u * s.a2, r3 = u * s.r3 }
  end,
}

function FLOWS.traced(x, y, z, strength)
  local even, odd = math.cos(math.pi * x), math.sin(math.pi * x)
  return merged(FLOWS.mirrored(x, y, z, strength),
    { phi = 2 + even, a1 = odd, a2 = even, r3 = -2 * odd })
end

local function setup(p)
  return {
    domain = { lower = { p.half and 0 or -1, -1 }, upper = 1 },
    boundaries = { p.half and WALLS or PERIODIC, PERIODIC },
    fluids = { gamma1 = 3, pi1 = 2, gamma2 = 1.4, pi2 = 0, sigma = 0.2 },
    initial = function(x, y, z) return FLOWS[p.flow](x, y, z, p.blast) end,
  }
end

local function comparators(t)
  for _, trial in ipairs {
    { "at_least", { at_least = 2 }, 2, 1.99 }, { "above", { above = 2 }, 2.01, 2 },
    { "at_most", { at_most = 2 }, 2, 2.01 }, { "below", { below = 2 }, 1.99, 2 },
    { "within", { near = 10, within = 1 }, { 9.01, 10.99 }, 8.99, 11.01 },
    { "relative", { near = -10, relative = 0.2 }, { -8.01, -11.99 }, -7.99, -12.01 },
    { "factor", { near = 10, factor = 2 }, { 5.01, 19.99 }, 4.99, 20.01 },
  } do
    local name, criteria, inside = table.unpack(trial)
    local function passes(value)
      return checks.measurement(name, value, criteria).verdict == "pass"
    end
    local wrong = not passes(inside) or passes(0 / 0) or passes(math.huge) or passes(nil)
    for i = 4, #trial do
      wrong = wrong or passes(trial[i]) or passes { criteria.near or inside, trial[i] }
    end
    t:check(name .. " passes inside its band, and nothing else", not wrong,
      { reason = "Values just inside and outside, alone and in a list; NaN, infinity and nil." })
  end
  t:expect("order of errors 3h^2.5 on meshes that do not double",
    dropbench.orders.fit({ 1, 0.64, 0.25 }, { 3, 3 * 0.8 ^ 5, 3 * 0.5 ^ 5 }),
    { near = 2.5, within = 1e-12, reason = "Round-off." })
end

local function norms(t)
  local function offset(x) return merged(FLOWS.rest(), { c = x + 1 }) end
  local errors = t:run({ flow = "rest", cells = 10, t_end = 0 }, {
    observe = function(state) return state:errors(offset).c end,
  }).observations[1]
  local exact = { within = 1e-12, reason = "The quadrature is exact for it." }
  t:expect("L1 norm of x + 1 over [−1, 1]²", errors.L1, merged(exact, { near = 4 }))
  t:expect("L2 norm of the same", errors.L2, merged(exact, { near = math.sqrt(16 / 3) }))
  t:expect("L∞ norm of the same", errors.Linf, {
    near = 2, within = 0.01, reason = "The last Gauss point lies 0.005 from the edge.",
  })
end

local function label(run)
  local p = run.parameters
  return p.scheme == "dg" and "DG, limiter " .. p.limiter or p.scheme:upper()
end

local function cuts_in_half(state)
  local values = {}
  for _, name in ipairs(state:variables().primitive) do
    local cut = state:cut(name, { from = { 0, -0.7 }, to = { 0.9, 0.8 }, samples = 37 }).values
    table.move(cut, 1, #cut, #values + 1, values)
  end
  return values
end

local function compare_halves(t, given)
  for _, scheme in ipairs { {}, { limiter = "tvd", blast = 4 }, table.unpack(FINITE_VOLUMES) } do
    local runs = t:sweep(merged(merged(scheme, given), { half = { false, true } }),
      { observe = cuts_in_half })
    local differences = {}
    for i, value in ipairs(runs[1].observations[1]) do
      differences[i] = math.abs(runs[2].observations[1][i] - value)
    end
    t:expect(label(runs[1]) .. ": a half between walls, less the whole", differences, {
      at_most = 1e-8, reason = "Round-off, which the weights of WENO amplify.",
    })
  end
end

local function walls(t) compare_halves(t, { flow = "mirrored" }) end

local function scripted_fields(t)
  local given = { flow = "traced", model = TRACERS }
  compare_halves(t, given)
  local run = t:run(merged(given, { t_end = 0 }), { observe = function(state)
    return state:errors(function(x, y, z) return FLOWS.mirrored(x, y, z, 0) end).r3.L2
  end })
  t:expect("total of φ = 2 + cos πx over [−1, 1]²", run:history "total_phi",
    { near = 8, within = 1e-12, reason = "Over a whole wave the quadrature's errors cancel." })
  t:expect("L2 norm of r3 = −2 sin πx", run.observations[1],
    { near = math.sqrt(8), relative = 1e-3, reason = "Cubics on 8 cells miss a wave by less." })
end

local function change(run, name)
  local history = run:history(name)
  return dropbench.max(history) - dropbench.min(history)
end

local function seams(t)
  local some = { above = 0, below = 1, reason = "Else there is no seam to try." }
  for _, run in ipairs(t:sweep { flow = "mirrored", blast = 4, limiter = { "tvd", "weno" } }) do
    t:expect(label(run) .. ": troubled share", run.troubled_mean, some)
    t:expect(label(run) .. ": change of the masses, momentum and energy", {
      change(run, "total_alpha1rho1"), change(run, "total_alpha2rho2"), change(run, "total_rhov"),
      change(run, "total_rhoE"),
    }, ROUND_OFF)
  end
  local run = t:run { flow = "square", limiter = "tvd", cells = 12 }
  t:expect("a moving square: troubled share", run.troubled_mean, some)
  t:expect("a moving square: change of p and u",
    { change(run, "max_p"), change(run, "min_p"), change(run, "max_u"), change(run, "min_u") },
    ROUND_OFF)
end

local function overshoots(t)
  local common = { flow = "stripe", cells = 32 }
  for _, run in ipairs(t:sweep {
    merged(common, FINITE_VOLUMES[1]), merged(common, FINITE_VOLUMES[2]),
    merged(common, { limiter = "tvd", cells = 8 }),
  }) do
    t:expect(label(run) .. ": greatest colour", run:history "max_c", {
      at_most = 0.99 + (run.parameters.scheme == "dg" and 0.05 or 0.005),
      reason = "A linear scheme overshoots a jump by about 10%. Finite volumes may keep a "
        .. "twentieth of that; DG half, since its nodes reach beyond the subcells that are judged.",
    })
  end
end

-- The central stencil alone makes the third-order upwind scheme, which damps at u k⁴ h³/12.
local function central_stencil(t)
  local function moved(x, _, _, time) return FLOWS.wave(x - STREAM * time) end
  local run = t:run({
    flow = "wave", scheme = "weno", degree = 2, predictor = "conservative", cells = "32x1",
    cfl = 0.1,
  }, { observe = function(state) return state:errors(moved).c.L2 end })
  t:expect("P0P2: loss of a smooth wave's amplitude", run.observations[1] / math.sqrt(2), {
    near = STREAM * math.pi ^ 4 * (2 / 32) ^ 3 / 12 * run.time, relative = 0.1,
    reason = "The formula is for short steps and long waves. A one-sided stencil is 3 times off.",
    pin = { relative = 0.005, reason = "The flow is smooth." },
  })
end

return dropbench.case {
  title = "The instruments of the other cases",
  description = "Norms, comparators, walls and the limiter, on problems with obvious answers.",
  parameters = {
    dim = { min = 2, max = 2 }, cells = 8, t_end = 0.1, interval = 0.01, model = "glm", ch = 2,
    flow = { default = "square",
      choices = { "rest", "square", "stripe", "wave", "mirrored", "traced" },
      meaning = "initial data" },
    blast = { default = 0, min = 0, unit = "Pa", meaning = "overpressure in the mirrored flow" },
    half = { default = false, meaning = "compute x ≥ 0 alone, between walls" },
  },
  setup = setup,
  studies = {
    { name = "comparators", title = "Checks fail when they should", run = comparators },
    { name = "norms", title = "The norms of a known difference", run = norms },
    { name = "walls", title = "A wall is a mirror", run = walls },
    { name = "fields", title = "A script's fields are mirrored and measured like the others",
      run = scripted_fields },
    { name = "seams", title = "Troubled cells join their neighbours exactly", run = seams },
    { name = "overshoots", title = "A jump stays within its bounds", run = overshoots },
    { name = "stencil", title = "Smooth data get WENO's central stencil", run = central_stencil },
  },
}
