-- A Mach 1.3 shock in air strikes a water column. The paper shows only pictures, so the checks rest
-- on exact solutions, conservation, symmetry and refinement.
local captions = require "dropbench.problem.captions"
local schlieren = require "dropbench.studies.schlieren"
local timetable = require "dropbench.studies.timetable"
local util = require "dropbench.base.util"

local exact, merged, map, mean = dropbench.exact, dropbench.merged, util.map, util.mean

local RADIUS, PAPER_K_EPS = 3.2e-3, 1 / 20
local FLUIDS = { gamma1 = 4.7, pi1 = 4.7e8, gamma2 = 1.4, pi2 = 0 }
local AIR = { rho1 = 998.2, rho2 = 1.18, u = 0, p = 1e5, alpha1 = 1e-5 }
local WATER = merged(AIR, { alpha1 = 1 - AIR.alpha1 })
local SHOCK = exact.shock(merged(FLUIDS, AIR, { mach = 1.3 }))

-- Each is symmetric about y = 0. "near" is ours: it affords a thin interface on few cells.
local DOMAINS = { near = { x_lower = -6e-3, x_upper = 6e-3, y_upper = 6e-3 } }
for _, row in ipairs(dropbench.reference "published/chiocchetti-shock-column-meshes.csv") do
  DOMAINS[row.domain] = row
end

local function microseconds(...) return map({ ... }, function(time) return time / 1e6 end) end

local function in_microseconds(time) return 1e6 * time end

---- The set-up

local function cell_width(p)
  local box = DOMAINS[p.domain]
  return (box.x_upper - box.x_lower) / tonumber(tostring(p.cells):match "^%d+")
end

-- The width over which a shock is captured.
local function subcell_width(p)
  return cell_width(p) / (p.scheme == "dg" and 2 * p.degree + 1 or 1)
end

-- The paper's interface is 2.56 cells thick. Beyond k_eps = 0.2 the column would have no core.
local function k_eps_of_mesh(p)
  local paper_width = cell_width { domain = "late", cells = DOMAINS.late.nx }
  return math.min(0.2, PAPER_K_EPS * math.max(1, cell_width(p) / paper_width))
end

-- The shock starts on the cell edge nearest to 1 µs before the column, or as many thicknesses away
-- from a thicker interface. The clock is set so that it would reach x = −R at t = 0.
local function shock_start(p)
  local lower, h = DOMAINS[p.domain].x_lower, cell_width(p)
  local gap = SHOCK.speed * 1e-6 * math.max(1, p.k_eps / PAPER_K_EPS)
  local nearest = math.floor((-RADIUS - gap - lower) / h + 0.5)
  local x = lower + h * math.min(nearest, math.floor((-RADIUS - lower) / h))
  return x, (x + RADIUS) / SHOCK.speed
end

local function setup(p)
  local box, x_start, t_start = DOMAINS[p.domain], shock_start(p)
  local column = exact.droplet {
    dim = p.dim, radius = RADIUS, k_eps = p.k_eps, sigma = p.sigma, p_atm = AIR.p,
    alpha_min = AIR.alpha1, alpha_max = WATER.alpha1, rho1 = AIR.rho1, rho2 = AIR.rho2,
  }
  return {
    domain = {
      lower = { box.x_lower, p.half and 0 or -box.y_upper }, upper = { box.x_upper, box.y_upper },
    },
    boundaries = { { SHOCK.behind, "outflow" }, { p.half and "wall" or "outflow", "outflow" } },
    fluids = FLUIDS, t_start = t_start,
    initial = function(x, y, z, t)
      local at_rest = column(x, y, z, t)
      return x < x_start and merged(at_rest, SHOCK.behind) or at_rest
    end,
  }
end

---- Measurements

-- The drift is x of the water's centre of mass, and the width is ∫ α1 dx along the axis.
local function shape(state, p)
  local box = DOMAINS[p.domain]
  local axis = state:cut("alpha1", {
    from = { box.x_lower, 0 }, to = { box.x_upper, 0 }, samples = 20000,
  })
  return {
    drift = state:integrals().centroid[1], width = mean(axis.values) * (box.x_upper - box.x_lower),
  }
end

-- A line along x near the upper boundary, which no wave from the column reaches by INCIDENT_TIMES.
local INCIDENT_TIMES = microseconds(0, 6)

local function far_cut(state, p, variable, from, to)
  local y = 0.99 * DOMAINS[p.domain].y_upper
  return state:cut(variable, { from = { from, y }, to = { to, y }, samples = 4000 })
end

-- Where p has made half its jump, and the mean state of the air that the computed shock has passed
-- through. That air lies between the shock and the first particle it moved; the middle half counts.
local function incident_shock(state, p)
  local box, x_start, t_start = DOMAINS[p.domain], shock_start(p)
  local pressure = far_cut(state, p, "p", box.x_lower, box.x_upper)
  local found = { behind = {} }
  for i, value in ipairs(pressure.values) do
    if value > (AIR.p + SHOCK.behind.p) / 2 then found.position = pressure.position[i] end
  end
  local age = state.time - t_start
  found.window = (SHOCK.speed - SHOCK.behind.u) * age / 2
  local from = x_start + SHOCK.behind.u * age + found.window / 2
  for variable in pairs(SHOCK.behind) do
    found.behind[variable] = mean(far_cut(state, p, variable, from, from + found.window).values)
  end
  return found
end

-- On the axis, in clear air: the scheme smears a sharp interface over about one cell.
local function nose_pressure(state, p)
  return state:probe({ -RADIUS - 2 * cell_width(p), 0 }, "p")
end

-- The least u behind the column, and the most |b| beyond three radii over its first peak.
local function wake(state, p)
  local box = DOMAINS[p.domain]
  local function beyond(x, variable)
    return state:field(variable,
      { lower = { x, 0 }, upper = { box.x_upper, box.y_upper }, samples = 400 }).values
  end
  local first_peak = 1 / (math.sqrt(math.pi) * p.k_eps * RADIUS)
  local b1, b2, norms = beyond(3 * RADIUS, "b1"), beyond(3 * RADIUS, "b2"), {}
  for i in ipairs(b1) do norms[i] = math.sqrt(b1[i] ^ 2 + b2[i] ^ 2) end
  return {
    backflow = dropbench.min(beyond(RADIUS, "u")), filaments = dropbench.max(norms) / first_peak,
  }
end

---- Checks

-- Round-off can tip the limiter's verdicts, so only integrals over the water are pinned.
local function pin_shape(t, relative, reason)
  t:pin_runs({ "drift", "width" }, { relative = relative, within = 1e-7, reason = reason })
  t:pin_runs({ "troubled_mean" },
    { relative = 0.25, reason = "Single verdicts tip either way; their mean moves less." })
end

local function pin_early_shape(t)
  pin_shape(t, 0.01, "The wake has not yet had time to amplify anything.")
end

local function check_masses(t, runs)
  for i, label in ipairs(dropbench.labels(runs)) do
    for _, phase in ipairs { { "alpha1rho1", "water" }, { "alpha2rho2", "air" } } do
      local variable, fluid = table.unpack(phase)
      local total, defects = runs[i]:history("total_" .. variable), {}
      for k, inflow in ipairs(runs[i]:history("inflow_" .. variable)) do
        defects[k] = math.abs(total[k] - total[1] - inflow) / total[1]
      end
      t:expect(("%s: share of the %s not accounted for"):format(label, fluid), defects, {
        at_most = 1e-12,
        reason = "Less what crossed the boundary, a phase's mass changes by round-off alone: at "
          .. "random, 2e-16 √steps, which is below 1e-13 on the paper's mesh.",
      })
    end
    t:expect(label .. ": largest share of troubled cells", runs[i].troubled_max, {
      above = 0, reason = "Otherwise the masses would say nothing of the limiter.",
    })
  end
end

local function check_incident(t, run, seen)
  local subcell, duration = subcell_width(run.parameters), INCIDENT_TIMES[2] - INCIDENT_TIMES[1]
  local first, last = table.unpack(seen)
  t:expect("speed of the incident shock", (last.position - first.position) / duration, {
    near = SHOCK.speed, within = 2 * subcell / duration, unit = "m/s",
    reason = "Each of the two positions is known to one subcell.",
  })
  for _, quantity in ipairs { { "p", "Pa" }, { "u", "m/s" }, { "rho2", "kg/m³" }, { "alpha1" } } do
    local variable, unit = table.unpack(quantity)
    local jump = SHOCK.behind[variable] - AIR[variable]
    t:expect(dropbench.symbol(variable) .. " behind the incident shock", last.behind[variable], {
      near = SHOCK.behind[variable], within = jump * subcell / last.window, unit = unit,
      reason = "Smearing the initial jump misplaces up to one subcell of it, and that error may "
        .. "lie within the stretch of air that is averaged.",
    })
  end
end

-- The reflected shock and the air behind it, for a flat, sharp interface.
local function reflection()
  local keys = merged(FLUIDS)
  for variable in pairs(AIR) do
    keys[variable .. "_left"], keys[variable .. "_right"] = SHOCK.behind[variable], WATER[variable]
  end
  local star = exact.values("riemann", keys)
  return {
    p = star.p_star, jump = star.p_star - SHOCK.behind.p, speed = star.head_left,
    sound_speed = math.sqrt(FLUIDS.gamma2 * star.p_star / star.rho_star_left),
  }
end

-- `count` equal intervals between two times in µs.
local function evenly(from, to, count)
  local times = {}
  for i = 0, count do times[i + 1] = (from + (to - from) * i / count) / 1e6 end
  return times
end

---- Studies

local SHARP = { domain = "near", k_eps = 1e-3 }

-- It ends before the transmitted shock reaches the back of the slab.
local function slab(t)
  local exactly = reflection()
  local function plateau(state)
    local reach = exactly.speed * state.time
    return state:cut("p", { from = { -RADIUS + 0.75 * reach }, to = { -RADIUS + 0.25 * reach } })
  end
  local run, seen = timetable.run(t, merged(SHARP, { dim = 1, cells = 384 }),
    { { plateau, microseconds(4) } })
  if not t:finishes(run) then return end
  t:expect("pressure behind the reflected shock", mean(seen[plateau][1].values), {
    near = exactly.p, within = 0.01 * exactly.jump, unit = "Pa",
    reason = "1% of the reflected jump: the plateau is 300 subcells long, and the smeared shock "
      .. "and interface misplace a few.",
    pin = {
      within = 0.002 * exactly.jump,
      reason = "The limiter's ripples on the plateau differ by 0.06% of the jump between builds.",
    },
  })
  pin_early_shape(t)
  check_masses(t, { run })
end

local function nose(t)
  local times, exactly = evenly(0, 2, 40), reflection()
  local run, seen = timetable.run(t, merged(SHARP, { half = true, cells = 96 }),
    { { nose_pressure, times } })
  if not t:finishes(run) then return end
  local relieved = exactly.p - exactly.jump * exactly.sound_speed * run.time / RADIUS
  t:expect("pressure at the nose after 2 µs", seen[nose_pressure][#times], {
    at_least = relieved, at_most = exactly.p, unit = "Pa",
    reason = "It starts at the 1-D Riemann value. Curvature then relieves the reflected jump, at "
      .. "first at the acoustic rate a/R and later more slowly.",
    pin = { within = 0.02 * exactly.jump, reason = "One point, near cells that are limited." },
  })
  pin_early_shape(t)
  check_masses(t, { run })
  local function bound(label, last)
    return { label = label, x = { 0, 2 }, y = { exactly.p, last }, style = "dashed" }
  end
  t:figure {
    id = "nose", title = "Pressure at the nose", x = { label = "t (µs)" }, y = { label = "p (Pa)" },
    caption = "The gauge is two cells from the water, and the smeared interface yields at first, "
      .. "so the pressure there takes about 1.3 µs to rise.",
    series = {
      { label = "computed", x = map(times, in_microseconds), y = seen[nose_pressure] },
      bound("1-D Riemann value", exactly.p), bound("relieved at the rate a/R", relieved),
    },
  }
end

local function symmetry(t)
  local variables, samples = { "p", "u", "v", "alpha1", "b1", "b2" }, 96
  local function fields(state)
    return map(variables, function(name) return state:field(name, { samples = samples }) end)
  end
  local given = { domain = "near", cells = 24, k_eps = 0.2 }
  local plan = { { fields, microseconds(8) } }
  local whole, of_whole = timetable.run(t, merged(given, { half = false }), plan)
  local half, of_half = timetable.run(t, merged(given, { half = true }), plan)
  if not t:finishes { whole, half } then return end

  local mirrored, halved = {}, {}
  for i, variable in ipairs(variables) do
    local values = of_whole[fields][1][i].values
    local parity = (variable == "v" or variable == "b2") and -1 or 1
    local range = dropbench.max(values) - dropbench.min(values)
    for k, from_half in ipairs(of_half[fields][1][i].values) do
      local row, column = (k - 1) // samples, (k - 1) % samples + 1
      local above = values[(samples // 2 + row) * samples + column]
      local below = values[(samples // 2 - 1 - row) * samples + column]
      table.insert(mirrored, math.abs(above - parity * below) / range)
      table.insert(halved, math.abs(above - from_half) / range)
    end
  end
  local round_off = {
    at_most = 1e-6,
    reason = "In water p is rounded to 2e-16 γΠ, 5e-12 of the shock's jump, in each of 800 steps. "
      .. "That makes 4e-9, and the flow may amplify it some hundredfold.",
  }
  t:expect("departure from mirror symmetry, over the range", dropbench.max(mirrored), round_off)
  t:expect("half domain against the whole, over the range", dropbench.max(halved), round_off)
  check_masses(t, { whole, half })
  pin_early_shape(t)
end

local function waves(t, given, times)
  local run, seen = timetable.run(t, given,
    { { incident_shock, INCIDENT_TIMES }, { schlieren.take, times } })
  schlieren.draw(t, given.domain, seen[schlieren.take])
  if t:finishes(run) then check_incident(t, run, seen[incident_shock]) end
  check_masses(t, { run })
  pin_early_shape(t)
  t:plot_series(run, "troubled", { id = given.domain .. "-troubled-share" })
end

local LATE_TIMES = microseconds(62, 120, 240)
local SHAPE_TIMES = evenly(0, 240, 48)

-- The order at which a quantity's history settles, from three meshes that double.
local function observed_order(histories, up_to)
  local function distance(a, b)
    local squares = {}
    for i, time in ipairs(SHAPE_TIMES) do
      if time <= up_to then squares[i] = (a[i] - b[i]) ^ 2 end
    end
    return math.sqrt(mean(squares))
  end
  return math.log(distance(histories[1], histories[2]) / distance(histories[2], histories[3]), 2)
end

local function check_refinement(t, quantity, histories)
  local name = quantity .. ": order of convergence up to "
  t:expect(name .. "60 µs", observed_order(histories, 60 / 1e6), {
    at_least = 0.5, reason = "A captured shock gives order 1, and a captured contact at least ½.",
  })
  t:expect(name .. "240 µs", observed_order(histories, 240 / 1e6), {
    above = 0,
    reason = "The inviscid wake is unstable and has no order; the meshes must still draw together.",
  })
end

local function check_wake(t, seen)
  t:expect("least u behind the column, at each time shown",
    map(seen, function(found) return found.backflow end), {
      below = -0.1 * SHOCK.behind.u, unit = "m/s",
      reason = "The paper sees vortices from 62 µs on. Air that runs upstream at a tenth of the "
        .. "stream's speed is one, and no ripple.",
    })
  t:expect("|b| beyond three radii at 240 µs, over its first peak", seen[#seen].filaments, {
    above = 0.01,
    reason = "The paper sees filaments drawn into the wake. Its fourth root shows 1% as 0.3.",
  })
end

local function plot_shape(t, quantity, runs, histories)
  local series = {}
  for i, history in ipairs(histories) do
    local times = map({ table.unpack(SHAPE_TIMES, 1, #history) }, in_microseconds)
    series[i] = { label = table.concat(runs[i].cells, "×"), x = times, y = history }
  end
  t:figure {
    id = quantity, title = "The column's " .. quantity, series = series,
    x = { label = "t (µs)" }, y = { label = quantity .. " (mm)" },
  }
end

-- One problem on three meshes that double, with pictures of the last.
local function late(t, given, meshes)
  local runs, shapes, wakes = {}, {}, nil
  for i, cells in ipairs(meshes) do
    local shown = i == #meshes and LATE_TIMES or {}
    local run, seen = timetable.run(t, merged(given, { domain = "late", cells = cells }),
      { { shape, SHAPE_TIMES }, { schlieren.take, shown }, { wake, shown } })
    runs[i], shapes[i], wakes = run, seen[shape], seen[wake]
    schlieren.draw(t, "late", seen[schlieren.take])
  end
  local finished = t:finishes(runs)
  check_masses(t, runs)
  if finished then check_wake(t, wakes) end
  pin_shape(t, 0.03, "The unstable wake amplifies round-off, but moves the heavy water little.")
  for _, quantity in ipairs { "drift", "width" } do
    local histories = map(shapes, function(list)
      return map(list, function(found) return 1e3 * found[quantity] end)
    end)
    if finished then check_refinement(t, quantity, histories) end
    plot_shape(t, quantity, runs, histories)
  end
  t:plot_series(runs, "troubled", { id = "late-troubled-share" })
  t:table {
    id = "late", title = "The column at the end, and the work of the limiter",
    columns = {
      "cells", { label = "drift (mm)", format = "%.4f" }, { label = "width (mm)", format = "%.3f" },
      { group = "troubled cells (%)", label = "mean", format = "%.1f" },
      { group = "troubled cells (%)", label = "largest", format = "%.1f" },
      "falls to first order", "steps",
    },
    rows = map(runs, function(run)
      return {
        table.concat(run.cells, "×"), 1e3 * run.drift, 1e3 * run.width,
        100 * run.troubled_mean, 100 * run.troubled_max, run.first_order_cells, run.steps,
      }
    end),
  }
end

local IMPACT = "The incident, reflected and transmitted waves, close to the column"
local WHY_SHARP = "The Riemann problem has a sharp interface, so this run has k_eps = 0.001."
local THICKENED = "The interface is thickened to k_eps = 0.2, four times the paper's."

return dropbench.case {
  title = "A shock in air strikes a water column",
  citation = captions.citation "section 4.2",
  description = [[
    A Mach 1.3 shock reaches a water column of radius 3.2 mm at t = 0: P3P3 with the TVD subcell
    limiter, the HLL flux and the primitive predictor. The paper does not state its model, slope
    limiter or boundaries. Here they are Godunov–Powell, minmod, the post-shock state on the left,
    and outflow elsewhere. The half domain has a symmetry plane at y = 0.]],

  parameters = {
    dim = { max = 2, meaning = "2 for the column, 1 for a slab" },
    cells = 80, limiter = "tvd",
    t_end = function(p) return ({ near = 8e-6, early = 32e-6, late = 240e-6 })[p.domain] end,
    snapshots = { default = LATE_TIMES },
    domain = {
      default = "late", choices = { "early", "late", "near" },
      meaning = "in mm: [−20, 20]², [−10, 30]×[−10, 10] or [−6, 6]²",
    },
    half = { default = false, when = { dim = 2 }, meaning = "compute y ≥ 0 alone" },
    k_eps = {
      default = k_eps_of_mesh, above = 0, max = 0.25,
      meaning = "interface thickness over the radius; 2.56 cells, kept within 0.05 to 0.2",
    },
    sigma = { default = 0.072, min = 0, unit = "N/m", meaning = "surface tension" },
  },
  setup = setup,
  measure = function(run, state) return shape(state, run.parameters) end,
  pictures = { "p", "u", "surface_energy", "troubled" },

  studies = {
    {
      name = "impact-coarse", title = IMPACT, tier = { "quick" },
      reduced = "A small half domain, with cells 8 times as wide as the paper's. " .. THICKENED,
      run = function(t)
        waves(t, { domain = "near", half = true, cells = 24, k_eps = 0.2 },
          microseconds(0, 8, 16, 28))
      end,
    },
    {
      name = "impact", title = IMPACT, tier = { "nightly" },
      reduced = "The paper's interface, but a small half domain and cells twice as wide.",
      run = function(t)
        waves(t, { domain = "near", half = true, cells = 96, k_eps = PAPER_K_EPS },
          microseconds(0, 4, 8, 10))
      end,
    },
    {
      name = "slab", title = "A flat face reflects the shock as the 1-D Riemann problem does",
      description = WHY_SHARP, run = slab,
    },
    {
      name = "nose", title = "The nose has the 1-D Riemann pressure, less the relief by curvature",
      description = WHY_SHARP, tier = "nightly", run = nose,
    },
    { name = "symmetry", title = "Mirror symmetry, and the half domain", run = symmetry },
    {
      name = "early-coarse", title = "The early domain", tier = { "nightly" },
      reduced = "The half domain of 160×160 cells, against the paper's 640×640. " .. THICKENED,
      run = function(t)
        waves(t, { domain = "early", half = true, cells = 160, k_eps = 0.2 },
          microseconds(0, 8, 16, 32))
      end,
    },
    {
      name = "late-coarse", title = "The late domain: drift and width converge",
      tier = { "nightly" },
      reduced = "Half domains of up to 160×80 cells, against the paper's 640×320. " .. THICKENED,
      run = function(t) late(t, { half = true, k_eps = 0.2 }, { 40, 80, 160 }) end,
    },
    {
      name = "impact-fine", title = IMPACT, tier = "paper",
      reduced = "The paper's cells and interface, but a small half domain, and only 10 µs.",
      run = function(t)
        waves(t, { domain = "near", half = true, cells = 192, k_eps = PAPER_K_EPS },
          microseconds(0, 4, 8, 10))
      end,
    },
    {
      name = "early", title = "The early domain on the paper's mesh", tier = "paper",
      run = function(t)
        waves(t, { domain = "early", half = false, cells = DOMAINS.early.nx, k_eps = PAPER_K_EPS },
          microseconds(0, 4, 8, 16, 24, 32))
      end,
    },
    {
      name = "late", title = "The late domain on the paper's mesh: drift and width converge",
      tier = "paper",
      run = function(t)
        local nx = DOMAINS.late.nx
        late(t, { half = false, k_eps = PAPER_K_EPS }, { nx // 4, nx // 2, nx })
      end,
    },
  },
}
