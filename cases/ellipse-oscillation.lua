-- An elliptical column is released from rest, and surface tension makes it oscillate. Unlike the
-- droplets in equilibrium, it needs every term of the model, for half a million steps.
local captions = require "dropbench.problem.captions"
local oscillation = require "dropbench.studies.oscillation"
local variants = require "dropbench.studies.variants"

local merged, max, row = dropbench.merged, dropbench.max, dropbench.row
local WEAK, POWELL, GLM, STRONG = variants.WEAK, variants.POWELL, variants.GLM, variants.STRONG
local PERIODS = dropbench.reference "published/chiocchetti-ellipse-periods.csv"
local STEPS = dropbench.reference "published/chiocchetti-ellipse-steps.csv"

local HALF_WIDTH, ALPHA = 6e-3, { alpha_min = 0.01, alpha_max = 0.99 }
local FLUIDS = { gamma1 = 4, pi1 = 1e6, gamma2 = 1.4, pi2 = 0 }
local THIN = { model = "godunov-powell", eps = 2.5e-4, angle = 0, degree = 7, flux = "rusanov",
  t_end = 4.011e-3 }
local QUARTERS = { 0, 0.344e-3, 0.689e-3, 1.033e-3, 1.377e-3 } -- of the paper's period
local PERIOD, THREE_PERIODS = QUARTERS[5], 4.2e-3

-- The studies behind each claim, the fullest first.
local ALL, THIN_ONES = { "variants-64", "variants-24" }, { "thin-50", "thin-25" }
local LONG = { "variants-64", "pair-24", "glm-24" }
local BOTH = { "variants-64", "variants-24", "pair-24" }
local THICK = { "variants-64", "variants-24", "pair-24", "glm-24", "short" }

local function window(samples)
  return { field = { lower = { -5e-3, -5e-3 }, upper = { 5e-3, 5e-3 }, samples = samples } }
end
local function column(p, more)
  return merged(ALPHA, { eps = p.eps, sigma = p.sigma, p_atm = p.p_atm, rho1 = p.rho1,
    rho2 = p.rho2 }, more)
end
local function theories(p) -- for the circle of equal area
  return oscillation.theories(column(p,
    merged(FLUIDS, { radius = math.sqrt(p.rx * p.ry), kapila = p.kapila })))
end
local function published(p) return row(PERIODS, { model = p.model, eps = p.eps }).period end
local function paper_steps(run)
  return row(STEPS, { model = run.parameters.model, ch = run.parameters.ch })
end
local function scaled_steps(run)
  local paper = paper_steps(run)
  return not run.breakdown
    and run.steps * paper.cells / run.cells[1] * paper.t_end / run.parameters.t_end or nil
end

local AS_PUBLISHED = { quantity = "period", runs = STRONG, relative = 0.01,
  near = function(run) return 1e3 * published(run.parameters) end,
  reason = [[The paper does not say how it finds a period, and its initial pressure diverges as
    printed. 1% still tells its two thicknesses apart, and both from Rayleigh's formula.]] }

return dropbench.case {
  title = "An elliptical column oscillates under surface tension",
  citation = captions.citation "section 4.4",
  description = [[
    A column with semi-axes of 3 and 2 mm, turned by 30°, starts from rest in the periodic box
    [−6, 6]² mm. Its period comes from a fit to the kinetic energy, which peaks twice in each.
    The boundaries, the initial pressure and the fourth order in time are our own choices.]],

  parameters = dropbench.exact.droplet_parameters {
    dim = { min = 2, max = 2 }, model = "glm", ch = 40, degree = 5, cells = 24, limiter = "weno",
    fallback = { default = variants.falls_back }, dmp_variables = "primitive",
    dmp_floor = 1e-5, -- low enough to stop grid-scale noise
    t_end = 20e-3, interval = 2e-5, sigma = 60, p_atm = 1e5, rho1 = 1000, rho2 = 1,
    rx = { default = 3e-3, above = 0, below = HALF_WIDTH, unit = "m", meaning = "semi-axis" },
    ry = { default = 2e-3, above = 0, below = HALF_WIDTH, unit = "m", meaning = "other semi-axis" },
    eps = { default = 5e-4, above = 0, unit = "m", meaning = "interface thickness" },
    angle = { default = 30, unit = "degrees", meaning = "of the axis rx, anticlockwise from x" },
  },
  refuses = function(p)
    local cos, sin = math.cos(math.rad(p.angle)), math.sin(math.rad(p.angle))
    local reach = p.eps + math.sqrt(math.max((p.rx * cos) ^ 2 + (p.ry * sin) ^ 2,
      (p.rx * sin) ^ 2 + (p.ry * cos) ^ 2))
    return reach > HALF_WIDTH and ("the ellipse and its interface reach %.3g m from the centre, "
      .. "and its box only %g m: make rx, ry or eps smaller"):format(reach, HALF_WIDTH)
  end,
  setup = function(p)
    return { domain = { lower = -HALF_WIDTH, upper = HALF_WIDTH }, fluids = FLUIDS,
      initial = dropbench.exact.ellipse(column(p, { rx = p.rx, ry = p.ry, angle = p.angle })) }
  end,
  measure = function(run)
    local p = run.parameters
    if p.rx ~= p.ry and p.sigma > 0 then return oscillation.measure(run) end
  end,
  pictures = { "surface_energy", "p" },
  -- For `score`. The theory binds only a small oscillation, and the paper only its own column.
  periods = function(p)
    local long, short, found = math.max(p.rx, p.ry), math.min(p.rx, p.ry), theories(p)
    local band = { relative = 0.01,
      reason = "1% allows for the model and the box, and tells a diffuse column from Rayleigh's." }
    if long < 1.05 * short then found[1] = merged(found[1], band) end
    local period = long == 3e-3 and short == 2e-3 and p.sigma == 60 and p.p_atm == 1e5
      and p.rho1 == 1000 and p.rho2 == 1 and (published(p) or published(merged(p, POWELL)))
    return period and { merged(band, { source = "the paper", period = period }),
      table.unpack(found) } or found
  end,

  label = variants.label, every_run = { time_order = 4 }, sampling = window(100),
  studies = {
    { name = "short", title = "The first two peaks give the period", tier = { "quick" },
      reduced = "0.8 periods of 15 and one variant, P4P4 on 16² for P5P5 on 64².",
      runs = { model = "glm", ch = 40, degree = 4, cells = 16, t_end = 1.1e-3 } },
    -- One period is enough for the fit, and later the spurious currents would swamp it.
    { name = "small-amplitude", title = "A small oscillation has the period of linear theory",
      tier = "nightly", runs = { rx = 2.55e-3, ry = 2.45e-3, cells = 24, t_end = 1.5e-3 } },
    { name = "glm-24", title = "GLM keeps the oscillation for 15 periods", tier = "nightly",
      reduced = "24² cells for 64², and one variant.",
      runs = { model = "glm", ch = 40, cells = 24, t_end = 20.8e-3 } },
    -- After one period on this mesh, round-off decides whether the weak model breaks down.
    { name = "variants-24", title = "The other variants, for three periods", tier = "nightly",
      reduced = "24² cells for 64², and three periods of 15 (one for the weak model).",
      runs = { merged(WEAK, { cells = 24, t_end = PERIOD }),
        merged(STRONG, { ch = { 10, 120 }, cells = 24, t_end = THREE_PERIODS }) } },
    { name = "thin-25", title = "A thinner interface has a shorter period", tier = "nightly",
      reduced = "25² cells for 50².", runs = merged(THIN, { cells = 25 }), sampling = window(250) },
    { name = "pair-24", title = "Godunov–Powell and GLM, for 15 periods", tier = "paper",
      reduced = "24² cells for 64², and two variants of five.",
      runs = merged(STRONG, { ch = 40, cells = 24, t_end = 20.8e-3 }) },
    { name = "variants-64", title = "Five variants, P5P5 on 64², for 20 ms", tier = "paper",
      runs = { model = variants.MODELS, ch = { 10, 40, 120 }, cells = 64, t_end = 20e-3 } },
    { name = "thin-50", title = "The thin interface, P7P7 on 50²", tier = "paper",
      runs = merged(THIN, { cells = 50 }), sampling = window(250) },
  },

  -- Godunov–Powell's column deteriorates until no period fits the whole run.
  quantities = oscillation.quantities(QUARTERS, function(p)
    return p.model == "godunov-powell" and THREE_PERIODS or nil
  end),
  -- Round-off changes the noise in the gas. The liquid hardly feels that, so its motion is pinned.
  pins = {
    period = { runs = STRONG, reason = "Noise may shift the fit by a few of its standard errors.",
      { runs = { eps = THIN.eps }, relative = 0.004 }, { relative = 0.001 } },
    first_peak = { runs = STRONG, relative = 0.01, reason = "Noise has had little time to grow." },
    peaks = { runs = GLM, name = "last peaks over first", within = 0.03,
      reason = "The limiter's damping adds up over the periods." },
    early_curl = { runs = WEAK, relative = 0.05, reason = "A few of the limiter's verdicts tip." },
  },
  table = { "survival", "period", "uncertainty", "peaks", id = "periods",
    title = "Periods and survival", caption = "± does not include the error of the mesh. "
      .. "Godunov–Powell's fit covers at most the first three periods." },

  claims = {
    { id = "pressure-returns", where = "Fig. 11", studies = THIN_ONES,
      says = "After three periods the pressure is much like the initial one.",
      quantity = "pressure_change", at_most = 0.05,
      name = "r.m.s. change of the pressure in three periods, over its range",
      reason = "The paper compares two pictures, in which 5% would hardly show." },
    { id = "glm-lasts", where = "Fig. 12", studies = { "variants-64", "pair-24", "glm-24",
      "variants-24" }, says = "GLM loses no kinetic energy in 15 periods, and b stays smooth.",
      runs = GLM, near = 1,
      { quantity = "peaks", within = function(run) return run.cells[1] < 64 and 0.1 or 0.05 end,
        reason = "The paper's figure of 64² would show 5%. A coarser mesh is allowed twice that." },
      { quantity = "roughening", within = 0.1,
        reason = "∫|∇b| goes as one over the thickness, and swings by a tenth in each period." } },
    { id = "powell-deteriorates", where = "Fig. 12", studies = { "variants-64", "pair-24" },
      says = "With Godunov–Powell the peaks of kinetic energy deteriorate, and b roughens.",
      runs = POWELL, above = function(_, values) return max(values(GLM)) end,
      reason = "The paper: more than with any GLM run.",
      { quantity = "decay" }, { quantity = "roughening" } },
    { id = "glm-less-curl", where = "Fig. 12", studies = BOTH,
      says = "GLM has less curl error than Godunov–Powell.", variants.GLM_BEATS_POWELL },
    { id = "faster-less-curl", where = "Fig. 12", studies = ALL,
      says = "Faster cleaning leaves less curl error.", variants.FASTER_BEATS_SLOWER },
    { id = "weak-deteriorates", where = "Figs. 12, 13", studies = ALL,
      says = "The weak model deteriorates at once.", variants.POWELL_BEATS_WEAK,
      { quantity = "surface_loss", runs = WEAK, name = "weak: loses its interface within a period",
        above = 0.1, reason = [[The paper: the interface field deteriorates in the first period.
          The oscillation itself borrows a few per cent of the energy, and gives it back.]] } },
    { id = "weak-fails-first", where = "§4.4", studies = "variants-64",
      says = "On 64², it fails first, and within one period.", variants.WEAK_FAILS_FIRST,
      { quantity = "survival", runs = WEAK, below = 1e3 * PERIOD, reason = "As in the paper." } },
    { id = "shapes", where = "Fig. 13", studies = THICK, runs = STRONG,
      says = [[The column is round at each odd quarter of a period, and the strongly hyperbolic
        variants agree at first.]],
      { quantity = "shape", name = "{run}: round at odd quarters of a period, and turned at half",
        at_most = 0.1,
        reason = "The elongation should pass 0, −1, 0 and 1. A period that is 1% off makes 0.05." },
      { quantity = "first_peak", across = function(all) return max(all) / dropbench.min(all) end,
        name = "first peak of kinetic energy: highest variant over lowest", at_most = 1.01,
        shown = "highest first peak over lowest", reason = "1% would not show in the figure." } },
    { id = "powell-drifts", where = "Fig. 14", studies = { "variants-64", "pair-24" },
      says = "By the 15th period Godunov–Powell's column has left the centre.",
      quantity = "shift", runs = POWELL, above = 0.1,
      reason = "The paper sees it in a picture, which needs about that. GLM conserves momentum." },
    { id = "period", where = "§4.4", studies = THICK, AS_PUBLISHED,
      says = "The period is 1.377 ms (GLM) or 1.375 ms (Godunov–Powell), 5% above Rayleigh's.",
      scope = "The band cannot tell the two values apart." },
    { id = "thin-period", where = "§4.4", studies = THIN_ONES, AS_PUBLISHED,
      says = "With half the thickness it is 1.337 ms, 2.1% above Rayleigh's." },
    { id = "diffuse-excess", where = "§4.4", studies = "small-amplitude",
      says = "The diffuse interface is one source of the excess over Rayleigh's.",
      { quantity = "period", name = "period, against the linear theory of the diffuse column",
        near = function(run) return 1e3 * theories(run.parameters)[1].period end, relative = 0.003,
        reason = [[The theory is for a vanishing amplitude in an unbounded gas. 0.3% leaves room for
          the box and the mesh, and is less than the effect of compressibility.]] },
      { quantity = function(run)
          return run.period and run.period / theories(run.parameters)[3].period
        end, name = "period, over Rayleigh's", shown = "period over Rayleigh's, at 2% deformation",
        above = 1.04, reason = "Linear theory has the paper's 5% at any amplitude." } },
    { id = "steps", where = "§4.4", studies = BOTH, says = "20 ms take 606,000 to 650,000 steps.",
      quantity = { name = "steps, scaled to the paper's mesh and time", of = scaled_steps },
      runs = { POWELL, { ch = { 10, 120 } } }, relative = 0.07,
      near = function(run) return paper_steps(run).steps end,
      reason = "The paper's own variants differ by 7%. CFL 1 for 0.9 would make 10%." },
  },

  figures = {
    { where = "Fig. 11", studies = THIN_ONES, field = "p", at = { 0, THIN.t_end } },
    { where = "Fig. 11", studies = THIN_ONES, field = { "rho2", "speed" }, at = 0.025e-3 },
    { where = "Fig. 12, top", studies = LONG, series = { "kinetic_energy", "grad_b_l1" } },
    { where = "Fig. 12, bottom", studies = ALL, series = { "curl_l1", "curl_l2" } },
    { where = "Fig. 13", studies = THICK, id = "early", field = "surface_energy", at = QUARTERS },
    { where = "Fig. 14", studies = LONG, id = "late", field = { "surface_energy", "p" },
      at = { 10.68e-3, 20e-3 } },
    { studies = THICK, id = "early", field = "p", at = QUARTERS },
    { series = { "kinetic_energy", "grad_b_l1", "curl_l1", "curl_l2", "troubled" } },
  },
}
