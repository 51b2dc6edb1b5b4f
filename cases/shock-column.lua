-- A Mach 1.3 shock in air strikes a water column. The paper shows only pictures, so the checks rest
-- on exact solutions, conservation, symmetry and refinement.
local captions = require "dropbench.problem.captions"
local impact = require "dropbench.studies.impact"
local readings = require "dropbench.studies.readings"
local refinement = require "dropbench.studies.refinement"
local schlieren = require "dropbench.studies.schlieren"
local timetable = require "dropbench.studies.timetable"

local merged, microseconds = dropbench.merged, timetable.microseconds
local at, reading = timetable.at, timetable.reading

local RADIUS, PAPER_K_EPS = 3.2e-3, 1 / 20
local FLUIDS = { gamma1 = 4.7, pi1 = 4.7e8, gamma2 = 1.4, pi2 = 0 }
local AIR = { rho1 = 998.2, rho2 = 1.18, u = 0, p = 1e5, alpha1 = 1e-5 }
local WATER = merged(AIR, { alpha1 = 1 - AIR.alpha1 })
local SHOWN = microseconds(62, 120, 240)

-- Each is symmetric about y = 0. "near" is ours: it affords a thin interface on few cells.
local DOMAINS = { near = { x_lower = -6e-3, x_upper = 6e-3, y_upper = 6e-3 } }
for _, row in ipairs(dropbench.reference "published/chiocchetti-shock-column-meshes.csv") do
  DOMAINS[row.domain] = row
end

-- The trace of water makes the air 2% stiffer in Allaire's model, so each model has its own shocks.
local SHOCKS = {}
for _, kapila in ipairs { true, false } do
  local fluids = merged(FLUIDS, { kapila = kapila })
  local shock = dropbench.exact.shock(merged(fluids, AIR, { mach = 1.3 }))
  local reflected = impact.reflection(fluids, shock.behind, WATER)
  reflected.relieved = reflected.p - reflected.jump * reflected.sound_speed * 2e-6 / RADIUS
  SHOCKS[kapila] = merged(shock, { reflected = reflected })
end
-- Kapila's place the start and the gauges. States and exact values are those of the run's model.
local SHOCK, REFLECTED = SHOCKS[true], SHOCKS[true].reflected

local function cell_width(p)
  local box = DOMAINS[p.domain]
  return (box.x_upper - box.x_lower) / tonumber(tostring(p.cells):match "^%d+")
end

-- The paper's interface is 2.56 cells thick. Beyond k_eps = 0.2 the column would have no core.
local function k_eps_of_mesh(p)
  local paper_width = cell_width { domain = "late", cells = DOMAINS.late.nx }
  return math.min(0.2, PAPER_K_EPS * math.max(1, cell_width(p) / paper_width))
end

-- The shock starts on the cell edge nearest to 1 µs before the column. That gap grows in proportion
-- if the interface is thicker than the paper's. The shock would reach x = −R at t = 0.
local function shock_start(p)
  local lower, h = DOMAINS[p.domain].x_lower, cell_width(p)
  local gap = SHOCK.speed * 1e-6 * math.max(1, p.k_eps / PAPER_K_EPS)
  local nearest = math.floor((-RADIUS - gap - lower) / h + 0.5)
  local x = lower + h * math.min(nearest, math.floor((-RADIUS - lower) / h))
  return x, (x + RADIUS) / SHOCK.speed
end

-- The incident shock goes on beyond the domain, unless a slab bars its way. In "near" it is checked
-- close to the top, which therefore must not be told the answer.
local function boundaries(p)
  local x_start, t_start = shock_start(p)
  local incident = { far_field = dropbench.exact.riemann(merged(FLUIDS, { kapila = p.kapila,
    left = SHOCKS[p.kapila].behind, right = AIR, position = x_start, time = t_start })) }
  local top = p.domain == "near" and "outflow" or incident
  return { { incident, p.dim == 1 and { far_field = AIR } or incident },
    { p.half and "wall" or top, top } }
end

local case = {
  title = "A shock in air strikes a water column",
  citation = captions.citation "section 4.2",
  description = [[
    A Mach 1.3 shock reaches a water column of radius 3.2 mm at t = 0. The paper does not state
    its model, slope limiter or boundaries: ours are Godunov–Powell, minmod and a far field.]],

  parameters = dropbench.exact.droplet_parameters {
    dim = { max = 2, meaning = "2 for the column, 1 for a slab" },
    cells = 80, limiter = "tvd", sigma = 0.072, snapshots = { default = SHOWN },
    t_end = function(p) return ({ near = 8e-6, early = 32e-6, late = 240e-6 })[p.domain] end,
    domain = { default = "late", choices = { "early", "late", "near" },
      meaning = "in mm: [−20, 20]², [−10, 30]×[−10, 10] or [−6, 6]²" },
    half = { default = false, when = { dim = 2 }, meaning = "compute y ≥ 0 alone" },
    k_eps = { default = k_eps_of_mesh, max = 0.25,
      meaning = "interface thickness over the radius; 2.56 cells, kept within 0.05 to 0.2" },
  },

  setup = function(p)
    local box, x_start, t_start = DOMAINS[p.domain], shock_start(p)
    local shocked = SHOCKS[p.kapila].behind
    local column = dropbench.exact.droplet {
      dim = p.dim, radius = RADIUS, k_eps = p.k_eps, sigma = p.sigma, p_atm = AIR.p,
      alpha_min = AIR.alpha1, alpha_max = WATER.alpha1, rho1 = AIR.rho1, rho2 = AIR.rho2,
    }
    return {
      domain = { lower = { box.x_lower, p.half and 0 or -box.y_upper },
        upper = { box.x_upper, box.y_upper } },
      boundaries = boundaries(p), fluids = FLUIDS, t_start = t_start,
      initial = function(x, y, z, t)
        local at_rest = column(x, y, z, t)
        return x < x_start and merged(at_rest, shocked) or at_rest
      end,
    }
  end,
  measure = function(_, state)
    return { drift = impact.drift(state), width = impact.width(state) }
  end,
  pictures = { "p", "u", "surface_energy", "troubled" },
}

---- Studies

local function shock_of(run) return SHOCKS[run.parameters.kapila] end
local function reflected_p(run) return shock_of(run).reflected.p end

-- No wave from the column reaches these y within 6 µs, and none from a far field.
local GAUGE_LINE = { early = 12e-3, near = 5.94e-3 }

local MEASUREMENTS = {
  pictures = schlieren.take, drift = impact.drift, width = impact.width, fields = impact.fields,
  wake = function(state) return impact.wake(state, RADIUS) end,
  incident = function(state, p)
    return impact.incident(state, SHOCK, AIR.p, GAUGE_LINE[p.domain], shock_start(p))
  end,
  plateau = function(state) return impact.plateau(state, -RADIUS, REFLECTED.speed) end,
  nose = function(state, p) return state:probe({ -RADIUS - 2 * cell_width(p), 0 }, "p") end,
}

local function bound(label, last)
  return { label = label, x = { 0, 2e-6 }, y = { REFLECTED.p, last }, style = "dashed" }
end

local CURVES = {
  drift = { title = "The column's drift", y = { label = "drift (m)" } },
  width = { title = "The column's width", y = { label = "width (m)" } },
  nose = { title = "Pressure at the nose", y = { label = "p (Pa)" },
    caption = "The gauge is two cells from the water, and the smeared interface yields at first.",
    series = { bound("1-D Riemann value", REFLECTED.p),
      bound("relieved at a/R", REFLECTED.relieved) } },
}

-- Round-off can tip the limiter's verdicts, so only integrals over the water are pinned.
local function study(given, times, times_of_last)
  return function(t)
    local runs = timetable.sweep(t, given, MEASUREMENTS, times, times_of_last)
    schlieren.draw(t, given.domain, timetable.seen(runs[#runs], "pictures"))
    timetable.plot(t, runs, CURVES)
    t:plot_series(runs, "troubled", { id = given.domain .. "-troubled-share" })
    t:judge(runs)
    t:pin_runs({ "drift", "width" }, merged({ within = 1e-7 }, given.domain == "late"
      and { relative = 0.03, reason = "The wake amplifies round-off, but moves the water little." }
      or { relative = 0.01, reason = "The wake has not yet had time to amplify anything." }))
    t:pin_runs({ "troubled_mean" },
      { relative = 0.25, reason = "Single verdicts tip either way; their mean moves less." })
  end
end

-- Pictures at these µs.
local function waves(given, ...)
  return study(given, { incident = microseconds(0, 6), pictures = microseconds(...) })
end

local function late(given)
  local times = timetable.evenly(240, 48)
  return study(given, { drift = times, width = times }, { pictures = SHOWN, wake = SHOWN })
end

local IMPACT = "The incident, reflected and transmitted waves, close to the column"
local SHARP = "The Riemann problem has a sharp interface, so this run has k_eps = 0.001."
local THICKENED = "The interface is thickened to k_eps = 0.2, four times the paper's."
local HALF = [[The paper computes the whole domain. We compute its upper half and mirror the
  pictures; the study `symmetry` shows that the two agree.]]

case.studies = {
  { name = "impact-coarse", title = IMPACT, tier = { "quick" },
    reduced = "A small half domain, with cells 8 times as wide as the paper's. " .. THICKENED,
    run = waves({ domain = "near", half = true, cells = 24, k_eps = 0.2 }, 0, 8, 16, 28) },
  { name = "impact", title = IMPACT, tier = { "nightly" },
    reduced = "The paper's interface, but a small half domain and cells twice as wide.",
    run = waves({ domain = "near", half = true, cells = 96, k_eps = PAPER_K_EPS }, 0, 4, 8, 10) },
  { name = "slab", title = "A flat face reflects the shock as the 1-D Riemann problem does",
    description = SHARP, -- It ends before the transmitted shock reaches the back of the slab.
    run = study({ domain = "near", dim = 1, cells = 384, k_eps = 1e-3 }, { plateau = { 4e-6 } }) },
  { name = "nose", title = "The nose has the 1-D Riemann pressure, less the relief by curvature",
    description = SHARP, tier = "nightly",
    run = study({ domain = "near", half = true, cells = 96, k_eps = 1e-3 },
      { nose = timetable.evenly(2, 40) }) },
  { name = "symmetry", title = "Mirror symmetry, and the half domain",
    run = study({ domain = "near", half = { false, true }, cells = 24, k_eps = 0.2 },
      { fields = { 8e-6 } }) },
  { name = "early-coarse", title = "The early domain", tier = { "nightly" },
    reduced = "The half domain of 160×160 cells, against the paper's 640×640. " .. THICKENED,
    run = waves({ domain = "early", half = true, cells = 160, k_eps = 0.2 }, 0, 8, 16, 32) },
  { name = "late-coarse", title = "The late domain: drift and width converge", tier = { "nightly" },
    reduced = "Half domains of up to 160×80 cells, against the paper's 640×320. " .. THICKENED,
    run = late { domain = "late", half = true, cells = { 40, 80, 160 }, k_eps = 0.2 } },
  { name = "impact-fine", title = IMPACT, tier = "paper",
    reduced = "The paper's cells and interface, but a small half domain, and only 10 µs.",
    run = waves({ domain = "near", half = true, cells = 192, k_eps = PAPER_K_EPS }, 0, 4, 8, 10) },
  { name = "early", title = "The early domain on the paper's mesh", tier = "paper",
    description = HALF,
    run = waves({ domain = "early", half = true, cells = DOMAINS.early.nx, k_eps = PAPER_K_EPS },
      0, 4, 8, 16, 24, 32) },
  { name = "late", title = "The late domain on the paper's mesh: drift and width converge",
    description = HALF, tier = "paper",
    run = late { domain = "late", half = true, k_eps = PAPER_K_EPS,
      cells = { DOMAINS.late.nx // 4, DOMAINS.late.nx // 2, DOMAINS.late.nx } } },
}

---- Claims

case.quantities = {
  drift = { unit = "m", of = "drift" }, width = { unit = "m", of = "width" },
  limited = { name = "largest share of troubled cells", of = "troubled_max" },
  falls = { name = "falls to first order", format = "%.0f", of = "first_order_cells" },
}

-- The width over which a shock is captured.
local function subcell(run)
  local p = run.parameters
  return cell_width(p) / (p.scheme == "dg" and 2 * p.degree + 1 or 1)
end

local function behind(variable, unit)
  local jump = SHOCK.behind[variable] - AIR[variable]
  return { name = dropbench.symbol(variable) .. " behind the incident shock", shown = false,
    quantity = reading("incident", 6e-6, variable), unit = unit,
    near = function(run) return shock_of(run).behind[variable] end,
    within = function(run) return jump * subcell(run) / at(run, "incident", 6e-6, "window") end,
    reason = [[Smearing the initial jump misplaces up to one subcell of it, and that error may lie
      within the stretch of air that is averaged.]] }
end

local function kept(variable, fluid)
  return { name = ("{run}: share of the %s not accounted for"):format(fluid), shown = false,
    quantity = function(run) return readings.unaccounted(run, variable) end, at_most = 1e-12,
    reason = [[Less what crossed the boundary, a phase's mass changes by round-off alone: at random,
      2e-16 √steps, which is below 1e-13 on the paper's mesh.]] }
end

local function settles(name, up_to, band)
  return merged(band, { name = ("%s: order of convergence up to %d µs"):format(name, up_to),
    quantity = function(run) return timetable.seen(run, name, up_to / 1e6) end,
    across = refinement.order_of_histories, shown = false })
end

local function finest(values) return values[#values] end

local FINISHES = { quantity = "finishes", reason = "The run must not break down." }
local MASSES = { kept("alpha1rho1", "water"), kept("alpha2rho2", "air") }
local CAPTURED = { at_least = 0.5,
  reason = "A captured shock gives order 1, and a captured contact at least ½." }
local UNSTABLE = { above = 0,
  reason = "The inviscid wake is unstable and has no order; the meshes must still draw together." }
local EARLY = { "early", "impact-fine", "impact", "early-coarse", "impact-coarse" }
local LATE, ALL = { "late", "late-coarse" }, dropbench.column(case.studies, "name")

case.claims = {
  { id = "incident-shock", where = "Fig. 3", studies = EARLY,
    says = "The limited scheme carries the shock at the right speed.",
    scope = "The pattern of waves is for the eye to compare.", FINISHES, MASSES,
    { name = "speed of the incident shock", shown = "speed", unit = "m/s", quantity = function(run)
        return (at(run, "incident", 6e-6, "position") - at(run, "incident", 0, "position")) / 6e-6
      end, near = function(run) return shock_of(run).speed end,
      within = function(run) return 2 * subcell(run) / 6e-6 end,
      reason = "Each of the two positions is known to one subcell." },
    behind("p", "Pa"), behind("u", "m/s"), behind("rho2", "kg/m³"), behind "alpha1" },
  { id = "early-waves", where = "§4.2", says = [[The early waves agree with Igra and Takayama's
      experiment, and with the simulations of Schmidmayer and others.]],
    untested = "The paper compares pictures, and dropbench has none of their data." },
  { id = "wake", where = "Fig. 4", studies = LATE,
    says = "Vortices form by 62 µs, and draw filaments into the wake.",
    scope = "No check tells Kelvin–Helmholtz from Richtmyer–Meshkov instabilities.", FINISHES,
    { name = "least u behind the column, at each time shown", shown = "reversed flow", unit = "m/s",
      quantity = reading("wake", SHOWN, "u"), across = finest, below = -0.1 * SHOCK.behind.u,
      reason = [[The paper sees vortices from 62 µs on. Air that runs upstream at a tenth of the
        stream's speed is one, and no ripple.]] },
    { name = "|b| beyond three radii at 240 µs, over its first peak", quantity = function(run)
        return at(run, "wake", 240e-6, "b") * math.sqrt(math.pi) * run.parameters.k_eps * RADIUS
      end, across = finest, above = 0.01, shown = "|b| in the wake, over its first peak",
      reason = "The paper sees filaments drawn into the wake. Its fourth root shows 1% as 0.3." },
    settles("drift", 60, CAPTURED), settles("drift", 240, UNSTABLE),
    settles("width", 60, CAPTURED), settles("width", 240, UNSTABLE) },
  { id = "masses", studies = ALL, says = "The limiter keeps each phase's mass.", FINISHES, MASSES,
    { quantity = "limited", above = 0, reason = "Otherwise the masses say nothing of it." } },
  { id = "reflection", studies = "slab", name = "pressure behind the reflected shock", unit = "Pa",
    quantity = reading("plateau", 4e-6), near = reflected_p, within = 0.01 * REFLECTED.jump,
    reason = [[1% of the reflected jump: the plateau is 300 subcells long, and the smeared shock and
      interface misplace a few.]],
    pin = { within = 0.002 * REFLECTED.jump, reason = "The limiter's ripples differ by build." } },
  { id = "nose", studies = "nose", name = "pressure at the nose after 2 µs", unit = "Pa",
    quantity = reading("nose", 2e-6), at_most = reflected_p,
    at_least = function(run) return shock_of(run).reflected.relieved end,
    reason = [[It starts at the 1-D Riemann value. Curvature then relieves the reflected jump, at
      first at the acoustic rate a/R and later more slowly.]],
    pin = { within = 0.02 * REFLECTED.jump, reason = "One point, near cells that are limited." } },
  { id = "symmetry", studies = "symmetry", quantity = reading("fields", 8e-6), at_most = 1e-6,
    reason = [[In water p is rounded to 2e-16 γΠ, 5e-12 of the shock's jump, in each of 800 steps.
      That makes 4e-9, and the flow may amplify it some hundredfold.]],
    { name = "departure from mirror symmetry, over the range", across = impact.asymmetry },
    { name = "half domain against the whole, over the range", across = impact.half_to_whole } },
}

case.figures = {
  { where = "Fig. 3", studies = { "early", "early-coarse" }, ids = "early-schlieren" },
  { where = "Fig. 3, close up", studies = { "impact-fine", "impact", "impact-coarse" },
    ids = "near-schlieren" },
  { where = "Fig. 4", studies = LATE, ids = "late-interface" },
}

return dropbench.case(case)
