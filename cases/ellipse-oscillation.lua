-- An elliptical column is released from rest, and surface tension makes it oscillate. Unlike the
-- droplets in equilibrium, it needs every term of the model, for half a million steps.
local captions = require "dropbench.captions"
local period = require "dropbench.period"
local readings = require "dropbench.studies.readings"
local util = require "dropbench.util"
local variants = require "dropbench.variants"

local PERIODS = dropbench.reference "published/chiocchetti-ellipse-periods.csv"
local STEPS = dropbench.reference "published/chiocchetti-ellipse-steps.csv"

local HALF_WIDTH = 6e-3
local FLUIDS = { gamma1 = 4, pi1 = 1e6, gamma2 = 1.4, pi2 = 0 }
local ALPHA_MIN, ALPHA_MAX = 0.01, 0.99
local THIN = { model = "godunov-powell", eps = 2.5e-4, angle = 0, degree = 7, flux = "rusanov" }

-- When the fields are shown, in seconds: each quarter of the first period, then as in the paper.
local QUARTERS = { 0, 0.344e-3, 0.689e-3, 1.033e-3, 1.377e-3 }
local ONE_PERIOD = QUARTERS[#QUARTERS]
local THREE_PERIODS = 4.2e-3
local LATE = { 10.68e-3, 20e-3 }
local THIN_EARLY, THIN_THREE_PERIODS = 0.025e-3, 4.011e-3

-- How far the turned ellipse and its interface extend along an axis.
local function reach(p)
  local cos, sin = math.cos(math.rad(p.angle)), math.sin(math.rad(p.angle))
  return p.eps + math.sqrt(math.max((p.rx * cos) ^ 2 + (p.ry * sin) ^ 2,
    (p.rx * sin) ^ 2 + (p.ry * cos) ^ 2))
end

local function measure(run)
  local p = run.parameters
  if run.breakdown or not run.series or p.rx == p.ry or p.sigma == 0 then return end
  local found = period.estimate(run:history "time", run:history "kinetic_energy")
  return found and { period = found.period, period_uncertainty = found.uncertainty }
end

-- An observer of some fields, in the middle of the box.
local function observer(names, samples)
  local window = { lower = { -5e-3, -5e-3 }, upper = { 5e-3, 5e-3 }, samples = samples }
  return { observe = function(state)
    local seen = { time = state.time }
    for _, name in ipairs(names) do seen[name] = state:field(name, window) end
    return seen
  end }
end
local WATCH = observer({ "surface_energy", "p" }, 100)
local WATCH_THIN = observer({ "p", "rho2", "speed" }, 250)

local function in_ms(seconds) return seconds and 1e3 * seconds end

local function published_period(p)
  for _, row in ipairs(PERIODS) do
    if row.model == p.model and row.eps == p.eps then return row.period end
  end
end

-- The period and its uncertainty. Godunov–Powell's column deteriorates in a long run, until no
-- period fits the whole, so there the first three are fitted.
local function fitted(run)
  if run.parameters.model ~= "godunov-powell" or run.time <= THREE_PERIODS then
    return { period = run.period, uncertainty = run.period_uncertainty }
  end
  return period.estimate(readings.between(run, "time", 0, THREE_PERIODS),
    readings.between(run, "kinetic_energy", 0, THREE_PERIODS)) or {}
end

-- The peaks of kinetic energy in the last period over those in the first; nil within two periods.
local function peak_ratio(run)
  local length = fitted(run).period
  local peaks = length and period.peaks(run:history "time", run:history "kinetic_energy", length)
    or {}
  return #peaks >= 4 and (peaks[#peaks - 1] + peaks[#peaks]) / (peaks[1] + peaks[2]) or nil
end

local function first_peak(run)
  return dropbench.max(readings.between(run, "kinetic_energy", 0, QUARTERS[3]))
end

-- The variance of the liquid along x less that along y, over the same at the start: 0 for a circle,
-- and −1 for the first ellipse turned by a right angle.
local function elongation(run, time)
  local function at(moment)
    return readings.at(run, "spread_x", moment) ^ 2 - readings.at(run, "spread_y", moment) ^ 2
  end
  return at(time) / at(0)
end

-- The mean of ∫|∇b| over the last period, over that of the first. Diffusion lowers it, and
-- artefacts raise it.
local function roughening(run)
  local t_end = run.parameters.t_end
  return readings.mean(run, "grad_b_l1", t_end - ONE_PERIOD, t_end)
    / readings.mean(run, "grad_b_l1", 0, ONE_PERIOD)
end

local function shift(run)
  return math.sqrt(readings.last(run, "centroid_x") ^ 2 + readings.last(run, "centroid_y") ^ 2)
end

-- Small oscillations of the circle of equal area.
local function theory(p, compressible)
  return dropbench.exact.values("oscillation-period", dropbench.merged(FLUIDS, {
    compressible = compressible, radius = math.sqrt(p.rx * p.ry), eps = p.eps, sigma = p.sigma,
    rho1 = p.rho1, rho2 = p.rho2, p_atm = p.p_atm, alpha_min = ALPHA_MIN, alpha_max = ALPHA_MAX,
  }))
end

-- What `dropbench score` compares another solver's period with. The theory binds only a small
-- oscillation, and the paper only its own column, whatever the model.
local function reference_periods(p)
  local long, short = math.max(p.rx, p.ry), math.min(p.rx, p.ry)
  local reason = "1% allows for the model and the box, and tells a diffuse column from Rayleigh's."
  local incompressible = theory(p, false)
  local references = {
    { source = "linear theory, compressible", period = theory(p, true).period,
      relative = long < 1.05 * short and 0.01 or nil, reason = reason },
    { source = "linear theory, incompressible", period = incompressible.period },
    { source = "Rayleigh's sharp column", period = incompressible.rayleigh_period },
  }
  local published = long == 3e-3 and short == 2e-3 and p.sigma == 60 and p.p_atm == 1e5
    and p.rho1 == 1000 and p.rho2 == 1
    and (published_period(p) or published_period { model = "godunov-powell", eps = p.eps })
  if published then
    table.insert(references, 1,
      { source = "the paper", period = published, relative = 0.01, reason = reason })
  end
  return references
end

local function expect_published_period(t, run)
  t:expect(variants.label(run) .. ": period", in_ms(fitted(run).period), {
    near = in_ms(published_period(run.parameters)), relative = 0.01, unit = "ms",
    reason = "The paper does not say how it finds a period, and its initial pressure diverges as "
      .. "printed. 1% still tells its two thicknesses apart, and both from Rayleigh's formula.",
  })
end

local function expect_published_steps(t, run)
  local p = run.parameters
  for _, row in ipairs(STEPS) do
    if row.model == p.model and row.ch == p.ch then
      t:expect(variants.label(run) .. ": steps, scaled to the paper's mesh and time",
        not run.breakdown and run.steps * row.cells / run.cells[1] * row.t_end / p.t_end or nil, {
          near = row.steps, relative = 0.07,
          reason = "The paper's own variants differ by 7%. CFL 1 for 0.9 would make 10%.",
        })
    end
  end
end

local function expect_shapes(t, run, quarters)
  local misses = {}
  for i = 2, #quarters do
    misses[i - 1] = math.abs(elongation(run, quarters[i]) - math.cos((i - 1) * math.pi / 2))
  end
  t:expect(variants.label(run) .. ": round at odd quarters of a period, and turned at half",
    misses, {
      at_most = 0.1,
      reason = "The elongation should pass 0, −1, 0 and 1. A period that is 1% off makes 0.05.",
    })
end

local function expect_glm_lasts(t, run, coarse)
  t:expect(variants.label(run) .. ": last peaks of kinetic energy over first", peak_ratio(run), {
    near = 1, within = coarse and 0.1 or 0.05,
    reason = "The paper sees no decay on 64², in a figure that would show 5%."
      .. (coarse and " Twice that is allowed on a coarser mesh." or ""),
  })
  t:expect(variants.label(run) .. ": ∇b in the last period over the first", roughening(run), {
    near = 1, within = 0.1,
    reason = "∫|∇b| goes as one over the thickness, and swings by about a tenth in each period.",
  })
end

-- The share of the surface energy that is gone after one period, when the shape is back.
local function surface_loss(run)
  return 1 - readings.at(run, "surface_energy", ONE_PERIOD) / run:history("surface_energy")[1]
end

local function expect_weak_fails(t, runs, coarse)
  local weak = variants.of(runs, "weak")[1]
  local broke = weak.breakdown and weak.time < ONE_PERIOD
  t:check("weak: loses its interface within a period", broke or surface_loss(weak) > 0.1, {
    measured = broke and captions.breakdown(weak.breakdown)
      or ("%.0f%% of the surface energy is gone"):format(100 * surface_loss(weak)),
    expected = "a breakdown, or a loss of more than 10%",
    reason = "The paper: the interface field deteriorates in the first period. The oscillation "
      .. "itself borrows 3% of the surface energy, and gives it back.",
  })
  if coarse then return end
  variants.expect_weak_fails_first(t, runs)
  t:expect("weak: time survived", in_ms(weak.time),
    { below = in_ms(ONE_PERIOD), unit = "ms", reason = "The paper: less than one period." })
end

local function expect_early_agreement(t, runs)
  local peaks = util.map(runs, first_peak)
  t:expect("first peak of kinetic energy: highest variant over lowest",
    dropbench.max(peaks) / dropbench.min(peaks), {
      at_most = 1.01,
      reason = "The paper sees very little early difference between the strongly hyperbolic "
        .. "variants. 1% would not show in its figure.",
    })
end

-- After 15 periods the paper finds Godunov–Powell worse than GLM in three ways.
local function expect_powell_deteriorates(t, powell, cleaned)
  local function decay(run) return math.abs((peak_ratio(run) or 0 / 0) - 1) end
  local function worst(quantity) return dropbench.max(util.map(cleaned, quantity)) end
  t:expect("Godunov–Powell: change of the peaks of kinetic energy", decay(powell),
    { above = worst(decay), reason = "The paper: more than with any GLM run." })
  t:expect("Godunov–Powell: ∇b in the last period over the first", roughening(powell),
    { above = worst(roughening), reason = "The paper: more than with any GLM run." })
  t:expect("Godunov–Powell: shift of the centre", 1e3 * shift(powell), {
    above = math.max(0.1, 1e3 * worst(shift)), unit = "mm",
    reason = "The paper sees it in a picture, which needs about 0.1 mm, and sees none with GLM.",
  })
end

local function expect_pressure_returns(t, run)
  local first, last, squares = run.observations[1].p.values, readings.last_seen(run).p.values, {}
  for i, p in ipairs(first) do squares[i] = (last[i] - p) ^ 2 end
  local change = math.sqrt(util.mean(squares)) / (dropbench.max(first) - dropbench.min(first))
  t:expect("r.m.s. change of the pressure in three periods, over its range",
    not run.breakdown and change or nil, {
      at_most = 0.05, reason = "The paper compares two pictures, in which 5% would hardly show.",
    })
end

-- Round-off tips the limiter's verdicts, and changes the noise in the gas. The liquid's motion, a
-- thousand times as heavy, hardly feels that: it is what is pinned.
local function pin(t, runs)
  t:pin_runs({}, { reason = "The noise in the gas depends on round-off." })
  for _, run in ipairs(runs) do
    local label, p = variants.label(run), run.parameters
    if p.model == "weak" then
      t:pin("weak: curl error in L1 over the first quarter of a period",
        readings.mean(run, "curl_l1", 0, QUARTERS[2]),
        { relative = 0.05, reason = "A few verdicts of the limiter may tip in that time." })
    else
      t:pin(label .. ": period (ms)", in_ms(fitted(run).period), {
        relative = p.eps == THIN.eps and 0.004 or 0.001,
        reason = "Some standard errors of the fit, which noise may shift by about one.",
      })
      t:pin(label .. ": first peak of kinetic energy", first_peak(run),
        { relative = 0.01, reason = "Noise has had a quarter of a period to grow." })
    end
    if p.model == "glm" then
      t:pin(label .. ": last peaks over first", peak_ratio(run),
        { within = 0.03, reason = "The limiter's damping adds up over the periods." })
    end
  end
end

local function tabulate(t, runs, id)
  local rows = {}
  for i, run in ipairs(runs) do
    local fit = fitted(run)
    rows[i] = {
      variants.label(run), run.breakdown and run.breakdown.cause or "none", in_ms(run.time),
      in_ms(fit.period), in_ms(fit.uncertainty), in_ms(published_period(run.parameters)),
      peak_ratio(run), readings.last(run, "curl_l1"), 100 * run.troubled_mean,
      run.steps, run.step_seconds,
    }
  end
  t:table {
    id = id .. "-periods", title = "Periods and survival", rows = rows,
    columns = {
      "variant", "breakdown", { label = "reached (ms)", format = "%.3f" },
      { group = "period (ms)", label = "ours", format = "%.4f" },
      { group = "period (ms)", label = "±", format = "%.5f" },
      { group = "period (ms)", label = "paper", format = "%.3f" },
      { label = "last/first peaks", format = "%.3f" }, { label = "last curl L1", format = "%.2e" },
      { label = "troubled (%)", format = "%.2f" },
      { group = "cost", label = "steps" }, { group = "cost", label = "seconds", format = "%.0f" },
    },
    caption = "± is the standard error of the fit to the kinetic energy; it does not include the "
      .. "error of the mesh. Godunov–Powell's fit covers at most the first three periods. The "
      .. "scheme is of fourth order in time.",
  }
end

-- One row of fields for each run, on the scale of the initial field widened by a quarter.
local function plot_rows(t, rows, variable, figure)
  local fields, labels = {}, {}
  for _, row in ipairs(rows) do
    for _, seen in ipairs(row.seen) do
      table.insert(fields, seen[variable])
      table.insert(labels, ("%s, %.2f ms"):format(variants.label(row.run), in_ms(seen.time)))
    end
  end
  if #fields == 0 then return end
  local initial = rows[1].run.observations[1][variable].values
  local low, high = dropbench.min(initial), dropbench.max(initial)
  t:plot_fields(fields, {
    id = figure.id .. "-" .. variable, title = dropbench.symbol(variable) .. " " .. figure.title,
    labels = labels, columns = #rows[1].seen,
    colour = { range = { math.max(low - (high - low) / 4, 0), high + (high - low) / 4 } },
  })
end

-- The fields of the runs that reached all of `times`; for each other run, those it did reach and
-- its last good state.
local function plot_fields(t, runs, times, id, title)
  local complete, cut_short = {}, {}
  for _, run in ipairs(runs) do
    local row = { run = run, seen = {} }
    for i, time in ipairs(times) do row.seen[i] = variants.seen_at(run, time) end
    if #row.seen == #times then
      table.insert(complete, row)
    elseif #row.seen > 0 then
      table.insert(row.seen, readings.last_seen(run))
      table.insert(cut_short, row)
    end
  end
  for _, variable in ipairs { "surface_energy", "p" } do
    plot_rows(t, complete, variable, { id = id, title = title })
    for i, row in ipairs(cut_short) do
      plot_rows(t, { row }, variable, { id = id .. "-ended-" .. i, title = "up to a breakdown" })
    end
  end
end

local HISTORIES = { "kinetic_energy", "grad_b_l1", "curl_l1", "curl_l2", "troubled" }

local function up_to(t_end, times)
  return util.filter(times, function(time) return time <= t_end end)
end

local function with_snapshots(sweep)
  local times = util.extend(up_to(sweep.t_end, QUARTERS), up_to(sweep.t_end, LATE))
  return dropbench.merged(sweep, { time_order = 4, snapshots = times })
end

-- A study of the thicker interface, which runs each sweep once. The last is the longest.
local function comparison(definition, ...)
  local id, coarse, sweeps = definition.name, definition.reduced ~= nil, { ... }
  local t_end = sweeps[#sweeps].t_end
  local early, late = up_to(t_end, QUARTERS), up_to(t_end, LATE)
  return dropbench.merged(definition, { run = function(t)
    local runs = t:sweep(util.map(sweeps, with_snapshots), WATCH)
    local powell, cleaned = variants.of(runs, "godunov-powell"), variants.of(runs, "glm")
    local strong = util.extend(dropbench.merged(powell), cleaned)
    if #strong < #runs then expect_weak_fails(t, runs, coarse) end
    for _, run in ipairs(strong) do
      expect_published_period(t, run)
      expect_published_steps(t, run)
      expect_shapes(t, run, early)
    end
    if #strong > 1 then expect_early_agreement(t, strong) end
    for _, run in ipairs(t_end > 2 * ONE_PERIOD and cleaned or {}) do
      expect_glm_lasts(t, run, coarse)
    end
    if powell[1] and #late == #LATE then expect_powell_deteriorates(t, powell[1], cleaned) end
    variants.expect_curl_ranking(t, runs)
    pin(t, runs)
    tabulate(t, runs, id)
    variants.plot_histories(t, runs, HISTORIES, id)
    plot_fields(t, runs, early, id .. "-early", "through the first period")
    if #late > 0 then plot_fields(t, runs, LATE, id .. "-late", "in the 8th and 15th periods") end
  end })
end

local function thin_interface(definition, cells)
  local id = definition.name
  return dropbench.merged(definition, { run = function(t)
    local run = t:run(dropbench.merged(THIN, {
      cells = cells, time_order = 4, t_end = THIN_THREE_PERIODS,
      snapshots = { 0, THIN_EARLY, THIN_THREE_PERIODS },
    }), WATCH_THIN)
    expect_published_period(t, run)
    expect_pressure_returns(t, run)
    pin(t, { run })
    tabulate(t, { run }, id)
    variants.plot_histories(t, { run }, HISTORIES, id)
    local ends = { run = run, seen = { run.observations[1], readings.last_seen(run) } }
    plot_rows(t, { ends }, "p", { id = id, title = "at the start and at the end" })
    local early = variants.seen_at(run, THIN_EARLY)
    for _, variable in ipairs(early and { "rho2", "speed" } or {}) do
      t:plot_fields(early[variable], { id = id .. "-" .. variable })
    end
  end })
end

-- One period is enough for the fit. The kinetic energy is a hundredth of the ellipse's, and
-- spurious currents, which grow with time, can swamp it.
local function small_amplitude(t)
  local run = t:run { rx = 2.55e-3, ry = 2.45e-3, cells = 24, time_order = 4, t_end = 1.5e-3 }
  local linear, incompressible = theory(run.parameters, true).period, theory(run.parameters, false)
  local rayleigh = incompressible.rayleigh_period

  t:expect("period, against the linear theory of the diffuse column", in_ms(run.period), {
    near = in_ms(linear), relative = 0.003, unit = "ms",
    reason = "The theory is for a vanishing amplitude in an unbounded gas. 0.3% leaves room for "
      .. "the box and the mesh, and is less than the effect of compressibility.",
  })
  t:expect("period, over Rayleigh's", run.period and run.period / rayleigh, {
    above = 1.04, reason = "Linear theory gives 1.05: the paper's 5% is there at any amplitude.",
  })
  pin(t, { run })
  local rows = {
    { "this run", run.period, in_ms(run.period_uncertainty) },
    { "diffuse column, compressible", linear },
    { "diffuse column, incompressible", incompressible.period },
    { "Rayleigh's sharp column", rayleigh },
  }
  for i, row in ipairs(rows) do
    rows[i] = { row[1], in_ms(row[2]), row[3], run.period and 100 * (run.period / row[2] - 1) }
  end
  t:table {
    id = "linear-periods", title = "The period of a column deformed by 2%", rows = rows,
    columns = {
      "source", { label = "period (ms)", format = "%.5f" }, { label = "± (ms)", format = "%.5f" },
      { label = "the run is longer by (%)", format = "%.3f" },
    },
    caption = "The theories are for the circle of equal area. The run is GLM with P5P5 on 24², of "
      .. "fourth order in time.",
  }
  variants.plot_histories(t, { run }, { "kinetic_energy", "curl_l1" }, "linear")
end

local MODELS, STRONG = { "weak", "godunov-powell", "glm" }, { "godunov-powell", "glm" }

-- After a period on this mesh the limiter erases what is left of b, and round-off decides whether
-- and when a density turns negative. So the run ends there.
local WEAK_24 = { model = "weak", cells = 24, t_end = ONE_PERIOD }

return dropbench.case {
  title = "An elliptical column oscillates under surface tension",
  citation = captions.citation "section 4.4",
  description = [[
    A column with semi-axes of 3 and 2 mm, turned by 30°, starts from rest in the periodic box
    [−6, 6]² mm. Its period comes from a fit to the kinetic energy, which peaks twice in each.
    This differs from the paper in four ways. (1) The paper's mean curvature for the initial
    pressure diverges as printed; ours weights each point of the ellipse by its inverse square
    distance. (2) The paper does not state the boundaries. (3) The studies use fourth order in time,
    where the paper uses the order in space. (4) The limiter's detector bounds primitive variables,
    with a floor of 1e-5 of their scale; with 1e-4 it lets grid-scale noise grow.]],

  parameters = {
    dim = { min = 2, max = 2 }, model = "glm", ch = 40, degree = 5, cells = 24, limiter = "weno",
    fallback = { default = variants.falls_back }, dmp_variables = "primitive", dmp_floor = 1e-5,
    t_end = 20e-3, interval = 2e-5,
    rx = { default = 3e-3, above = 0, below = HALF_WIDTH, unit = "m", meaning = "semi-axis" },
    ry = { default = 2e-3, above = 0, below = HALF_WIDTH, unit = "m", meaning = "other semi-axis" },
    eps = { default = 5e-4, above = 0, unit = "m", meaning = "interface thickness" },
    angle = { default = 30, unit = "degrees", meaning = "of the axis rx, anticlockwise from x" },
    sigma = { default = 60, min = 0, unit = "N/m", meaning = "surface tension" },
    p_atm = { default = 1e5, above = 0, unit = "Pa", meaning = "pressure far from the column" },
    rho1 = { default = 1000, above = 0, unit = "kg/m³", meaning = "density of the liquid" },
    rho2 = { default = 1, above = 0, unit = "kg/m³", meaning = "density of the gas" },
  },

  refuses = function(p)
    return reach(p) > HALF_WIDTH and ("the ellipse and its interface reach %.3g m from the centre, "
      .. "and its box only %g m: make rx, ry or eps smaller"):format(reach(p), HALF_WIDTH)
  end,
  setup = function(p)
    return {
      domain = { lower = -HALF_WIDTH, upper = HALF_WIDTH },
      fluids = FLUIDS,
      initial = dropbench.exact.ellipse {
        rx = p.rx, ry = p.ry, eps = p.eps, angle = p.angle, sigma = p.sigma, p_atm = p.p_atm,
        alpha_min = ALPHA_MIN, alpha_max = ALPHA_MAX, rho1 = p.rho1, rho2 = p.rho2,
      },
    }
  end,
  measure = measure,
  periods = reference_periods,
  pictures = { "surface_energy", "p" },

  studies = {
    comparison({
      name = "short", title = "The first two peaks give the period", tier = { "quick" },
      reduced = "0.8 periods of 15 and one variant, P4P4 on 16² for P5P5 on 64².",
    }, { model = "glm", ch = 40, degree = 4, cells = 16, t_end = 1.1e-3 }),
    {
      name = "small-amplitude", title = "A small oscillation has the period of linear theory",
      tier = "nightly", run = small_amplitude,
    },
    comparison({
      name = "glm-24", title = "GLM keeps the oscillation for 15 periods", tier = "nightly",
      reduced = "24² cells for 64², and one variant.",
    }, { model = "glm", ch = 40, cells = 24, t_end = 20.8e-3 }),
    comparison({
      name = "variants-24", title = "The other variants, for three periods", tier = "nightly",
      reduced = "24² cells for 64², and three periods of 15 (one for the weak model).",
    }, WEAK_24, { model = STRONG, ch = { 10, 120 }, cells = 24, t_end = THREE_PERIODS }),
    thin_interface({
      name = "thin-25", title = "A thinner interface has a shorter period", tier = "nightly",
      reduced = "25² cells for 50².",
    }, 25),
    comparison({
      name = "pair-24", title = "Godunov–Powell and GLM, for 15 periods", tier = "paper",
      reduced = "24² cells for 64², and two variants of five.",
    }, { model = STRONG, ch = 40, cells = 24, t_end = 20.8e-3 }),
    comparison({
      name = "variants-64", title = "Five variants, P5P5 on 64², for 20 ms", tier = "paper",
    }, { model = MODELS, ch = { 10, 40, 120 }, cells = 64, t_end = 20e-3 }),
    thin_interface({
      name = "thin-50", title = "The thin interface, P7P7 on 50²", tier = "paper",
    }, 50),
  },
}
