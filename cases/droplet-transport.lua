-- A droplet in equilibrium crosses a periodic box twenty times. Nothing should happen to it, so
-- whatever does is the work of curl errors, which each variant of the model treats in its own way.
local captions = require "dropbench.captions"
local readings = require "dropbench.studies.readings"
local util = require "dropbench.util"
local variants = require "dropbench.variants"

local SURVIVAL = dropbench.reference "published/chiocchetti-transport-survival.csv"

local HALF_WIDTH = 6e-3
local CYCLE = 1e-3 -- s, at 12 m/s
local FIVE_VARIANTS = { model = { "weak", "godunov-powell", "glm" }, ch = { 10, 20, 40 } }

-- How far the interface may stray on average, in units of its thickness ε.
local COARSE = {
  at_most = 0.25,
  reason = "On its coarse meshes the paper sees some diffusion and minor deformation. "
    .. "ε/4 is an interface 44% wider, or a droplet shifted by 0.4 ε.",
}
local FINE = {
  at_most = 0.05,
  reason = "On 32² the paper finds diffusion negligible. ε/20 is an interface 9% wider.",
}

-- The exact σ|b| is not a primitive variable, so it is put together from the components of b.
local function exact_norm_of_b(state, sample)
  local norm = sample("b1")
  for axis = 2, state.dim do
    for i, b in ipairs(sample("b" .. axis)) do norm[i] = math.sqrt(norm[i] ^ 2 + b ^ 2) end
  end
  return norm
end

local function observe(state)
  local picture, exact = { samples = 120 }, { samples = 120, exact = true }
  return {
    time = state.time,
    p = state:field("p", picture), surface_energy = state:field("surface_energy", picture),
    exact_p = state:field("p", exact),
    exact_b = exact_norm_of_b(state, function(b) return state:field(b, exact).values end),
    p_cut = state:cut("p", { samples = 50 }),
    surface_energy_cut = state:cut("surface_energy", { samples = 50 }),
    exact_b_cut = exact_norm_of_b(state, function(b) return state:cut(b).curve.values end),
  }
end

local function scaled(factor, values)
  return util.map(values, function(value) return factor * value end)
end

-- ∫|α1 − exact| over the size of the interface: the mean distance between the two, in units of ε.
local function stray(run)
  local p = run.parameters
  local interface = p.dim == 3 and 4 * math.pi * p.radius ^ 2 or 2 * math.pi * p.radius
  return run:error("alpha1", "L1") / interface / (p.k_eps * p.radius)
end

-- The pressure inside less that outside, over the same of the exact solution. Each is a mean over
-- the pixels where the exact pressure is within a tenth of its extreme, which averages out sound.
local function pressure_jump(run)
  if run.breakdown then return 0 / 0 end
  local seen = readings.last_seen(run)
  local exact = seen.exact_p.values
  local low, high = dropbench.min(exact), dropbench.max(exact)
  local function mean_near(level, values)
    local sum, count = 0, 0
    for i, p in ipairs(exact) do
      if math.abs(p - level) < 0.1 * (high - low) then sum, count = sum + values[i], count + 1 end
    end
    return sum / count
  end
  return (mean_near(high, seen.p.values) - mean_near(low, seen.p.values))
    / (mean_near(high, exact) - mean_near(low, exact))
end

local function largest_drift(run)
  local drifts = {}
  for _, name in ipairs { "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhoE" } do
    local total = "total_" .. name
    table.insert(drifts, math.abs(readings.last(run, total) / run:history(total)[1] - 1))
  end
  return dropbench.max(drifts)
end

local function expect_glm_holds(t, runs, band)
  for _, run in ipairs(variants.of(runs, "glm")) do
    local label = variants.label(run)
    t:check(label .. ": runs to the end", not run.breakdown, {
      measured = ("%.4g cycles"):format(run.time / CYCLE),
      expected = ("%.4g cycles"):format(run.parameters.t_end / CYCLE),
      reason = "The paper: GLM completes 20 cycles on every mesh.",
    })
    t:expect(label .. ": distance from the exact interface, over ε", stray(run), band)
    t:expect(label .. ": pressure jump, over the exact one", pressure_jump(run), {
      near = 1, within = 0.05,
      reason = "The jump grows like 1 + k²/2 with the thickness k, so by at most 5% if the "
        .. "interface widens as far as is allowed. Without surface tension it vanishes.",
    })
    t:expect(label .. ": drift of mass, momentum and energy", largest_drift(run), {
      at_most = 1e-10, reason = "GLM is conservative: a rounding error in each of 10⁶ steps.",
    })
  end
end

local function expect_powell_strays(t, run)
  local broke = run.breakdown ~= nil
  t:check("Godunov–Powell: loses the droplet", broke or stray(run) > COARSE.at_most, {
    measured = broke and captions.breakdown(run.breakdown) or ("%.3g ε"):format(stray(run)),
    expected = ("a breakdown, or more than %g ε from the exact interface"):format(COARSE.at_most),
    reason = "The paper: on its coarse meshes the droplet degrades and leaves the centre. "
      .. "The bound is the one that GLM must keep.",
  })
end

-- Where the limiter acts for many cycles, round-off decides which cells it takes, and grows to the
-- size of the noise. So the first cycle is pinned closely, and the end only in outline.
local PINNED = {
  first_cycle = { relative = 0.05, reason = "A few verdicts of the limiter may tip in one cycle." },
  survival = { relative = 0.3, reason = "The breakdown grows out of grid-scale noise." },
  early = {
    stray = { relative = 0.05, reason = "A few verdicts of the limiter may tip in two cycles." },
    jump = { within = 0.002, reason = "A mean over the droplet averages those out." },
  },
  late = {
    stray = { relative = 0.5, within = 0.02, reason = "By now it is a sum of random nudges." },
    jump = { within = 0.02, reason = "A mean over the droplet averages out most of the noise." },
  },
}

local function pin(t, runs)
  t:pin_runs({}, { reason = "The errors at the end depend on round-off." })
  for _, run in ipairs(runs) do
    local label, p = variants.label(run), run.parameters
    if p.model ~= "weak" then
      t:pin(label .. ": curl error in L1 over the first cycle",
        readings.mean(run, "curl_l1", 0, CYCLE), PINNED.first_cycle)
    elseif p.t_end > 2 * CYCLE then
      t:pin("weak: cycles survived", run.time / CYCLE, PINNED.survival)
    end
    if p.model == "glm" then
      local tolerances = p.t_end > 2 * CYCLE and PINNED.late or PINNED.early
      t:pin(label .. ": error of the interface, over ε", stray(run), tolerances.stray)
      t:pin(label .. ": pressure jump", pressure_jump(run), tolerances.jump)
    end
  end
end

local function published_survival(p)
  for _, row in ipairs(SURVIVAL) do
    if row.dim == p.dim and row.cells == p.cells and row.model == p.model then return row.cycles end
  end
end

local function tabulate(t, runs, id)
  local rows = {}
  for i, run in ipairs(runs) do
    local finished = not run.breakdown
    rows[i] = {
      variants.label(run), run.breakdown and run.breakdown.cause or "none", run.time / CYCLE,
      variants.time_unaided(run) / CYCLE, tostring(published_survival(run.parameters) or ""),
      readings.last(run, "curl_l1"), readings.last(run, "curl_l2"),
      finished and stray(run), finished and pressure_jump(run),
      100 * run.troubled_mean, run.steps, run.step_seconds,
    }
  end
  t:table {
    id = id .. "-variants", title = "The variants compared", rows = rows,
    columns = {
      "variant", "breakdown",
      { group = "cycles survived", label = "ours", format = "%.2f" },
      { group = "cycles survived", label = "without fall-back", format = "%.2f" },
      { group = "cycles survived", label = "paper, of 20" },
      { group = "last curl error", label = "L1", format = "%.2e" },
      { group = "last curl error", label = "L2", format = "%.2e" },
      { group = "against the exact solution", label = "distance/ε", format = "%.4f" },
      { group = "against the exact solution", label = "pressure jump", format = "%.4f" },
      { label = "troubled (%)", format = "%.2f" },
      { group = "cost", label = "steps" }, { group = "cost", label = "seconds", format = "%.0f" },
    },
    caption = "Survival times are information, not checks: they depend on details of the limiter "
      .. "that the paper does not give. The scheme is of fourth order in time.",
  }
end

-- The exact field and each run's at one time, or the last good one of a run that ended before.
local function plot_fields(t, runs, variable, time, id)
  local fields, labels, exact = {}, {}, nil
  for i, run in ipairs(runs) do
    local seen = variants.seen_at(run, time)
    exact = exact or seen and (variable == "p" and seen.exact_p or dropbench.merged(
      seen.surface_energy, { values = scaled(run.parameters.sigma, seen.exact_b) }))
    fields[i] = (seen or readings.last_seen(run))[variable]
    labels[i] = variants.label(run)
      .. (seen and "" or (", ended at cycle %.2f"):format(run.time / CYCLE))
  end
  if not exact then return end
  table.insert(fields, 1, exact)
  table.insert(labels, 1, "exact")
  local low, high = dropbench.min(exact.values), dropbench.max(exact.values)
  local margin = 0.1 * (high - low)
  t:plot_fields(fields, {
    id = ("%s-field-%s-%g"):format(id, variable, time / CYCLE), labels = labels,
    title = ("%s at cycle %g"):format(dropbench.symbol(variable), time / CYCLE),
    columns = #fields == 4 and 2 or 3,
    colour = { range = { math.max(low - margin, 0), high + margin } },
    caption = (runs[1].parameters.dim == 3 and "The slice z = 0. " or "")
      .. "Colours are clipped a tenth beyond the exact range.",
  })
end

local function plot_cuts(t, runs, variable, time, id)
  local cuts, labels, groups = {}, {}, {}
  for i, run in ipairs(runs) do
    local seen = run.parameters.model ~= "weak" and variants.seen_at(run, time)
    if seen then
      local exact_b = { position = seen.p_cut.curve.position,
        values = scaled(run.parameters.sigma, seen.exact_b_cut) }
      table.insert(cuts, dropbench.merged({ curve = exact_b }, seen[variable .. "_cut"]))
      table.insert(labels, variants.label(run))
      table.insert(groups, i) -- the colour of its histories
    end
  end
  if #cuts == 0 then return end
  t:plot_cuts(cuts, {
    id = ("%s-cut-%s-%g"):format(id, variable, time / CYCLE), labels = labels, groups = groups,
    title = ("%s along the x axis at cycle %g"):format(dropbench.symbol(variable), time / CYCLE),
    caption = "50 samples of each strongly hyperbolic variant that got this far.",
  })
end

-- A study that runs `plan.sweep` once, up to the last of the cycles `plan.shown`. Curl errors
-- ripple as the droplet crosses a cell, so they are sampled once in each crossing.
local function study(definition, plan)
  local id, times = definition.name, scaled(CYCLE, plan.shown)
  local function run(t)
    local runs = t:sweep(dropbench.merged(plan.sweep, plan.mesh, {
      time_order = 4, t_end = times[#times], snapshots = times, interval = CYCLE / plan.mesh.cells,
    }), { observe = observe })
    if plan.sweep == FIVE_VARIANTS then
      variants.expect_weak_fails_first(t, runs, definition.reduced ~= nil)
    end
    variants.expect_curl_ranking(t, runs, plan.ties, plan.laggards)
    expect_glm_holds(t, runs, plan.band)
    if plan.powell_strays then expect_powell_strays(t, variants.of(runs, "godunov-powell")[1]) end
    pin(t, runs)
    tabulate(t, runs, id)
    variants.plot_histories(t, runs, { "curl_l1", "curl_l2", "troubled" }, id)
    for _, time in ipairs(times) do
      for _, variable in ipairs { "p", "surface_energy" } do
        plot_fields(t, runs, variable, time, id)
        plot_cuts(t, runs, variable, time, id)
      end
    end
  end
  return dropbench.merged(definition, { run = run })
end

local SHORT = { degree = 4, cells = 12, k_eps = 1 / 4 }

-- The paper tried two more variants, and says only that their results are very like the others'.
local function other_variants(t)
  local common = dropbench.merged(SHORT,
    { ch = 40, time_order = 4, t_end = CYCLE, interval = CYCLE / SHORT.cells })
  local runs = t:sweep {
    dropbench.merged(common, { model = "glm", glm_energy = { false, true } }),
    dropbench.merged(common, { model = "godunov-powell-glm" }),
  }
  local labels = { "GLM", "GLM with the energy term", "Godunov–Powell + GLM" }
  local function curl(run) return readings.mean(run, "curl_l1", 0, CYCLE) end
  local alike = {
    near = 1, relative = 0.1,
    reason = "The added terms vanish with the curl error. A tenth is small beside the gaps by "
      .. "which the paper ranks its variants.",
  }
  for i = 2, #runs do
    t:expect(labels[i] .. ": mean curl error, over GLM's", curl(runs[i]) / curl(runs[1]), alike)
    t:expect(labels[i] .. ": error of the interface, over GLM's",
      stray(runs[i]) / stray(runs[1]), alike)
  end
  t:pin_runs({}, { reason = "The study `short` pins GLM, and these checks hold the others to it." })
  t:plot_series(runs, "curl_l1", { id = "other-variants-curl_l1", labels = labels })
end

local TIES_ON_16 = {
  [20] = "On 16², ch = 10 and 20 end level: the ratio in L1 is 0.93 to 1.01, by build, in "
    .. "runs whose errors come from grid-scale noise and the limiter. ch = 40 is clearly lower.",
}

local LAGGARDS_AT_TWO_CYCLES = {
  [10] = "After two cycles ch = 10 has 1.19 times Godunov–Powell's error in L1, and 1.26 in L2. "
    .. "The paper's claim is for the long term, which two cycles do not decide.",
}

local SPHERE = { dim = 3, cells = 16 }

return dropbench.case {
  title = "A droplet carried twenty times through a periodic box",
  citation = captions.citation "section 4.3",
  description = [[
    A droplet of radius 3 mm in equilibrium moves at 12 m/s along each axis of the periodic box
    [−6, 6] mm, so that a cycle takes 1 ms. The studies compare the weakly hyperbolic model, the
    Godunov–Powell model and GLM curl cleaning at three speeds, with ADER-DG, the HLL flux and the
    WENO subcell limiter, whose detector bounds primitive variables. They use fourth order in time,
    where the paper uses the order in space.
    The paper's limiter has no fall-back to first order, so variants are ranked by how long they
    last without one. The weak model stops there; the others go on with it.]],

  parameters = {
    model = "glm", ch = 40, cells = 16, limiter = "weno", t_end = 20 * CYCLE,
    fallback = { default = variants.falls_back }, dmp_variables = "primitive",
    degree = { default = function(p) return p.dim == 3 and 3 or 5 end },
    u = { default = 12, unit = "m/s", meaning = "velocity along x" },
    v = { default = 12, unit = "m/s", meaning = "velocity along y", when = { dim = { 2, 3 } } },
    w = { default = 12, unit = "m/s", meaning = "velocity along z", when = { dim = 3 } },
    radius = { default = 3e-3, above = 0, below = HALF_WIDTH, unit = "m",
      meaning = "radius of the droplet" },
    k_eps = { type = "number", default = function(p) return p.dim == 3 and 1 / 3 or 1 / 6 end,
      above = 0, meaning = "interface thickness over the radius" },
    sigma = { default = 60, min = 0, unit = "N/m", meaning = "surface tension" },
    p_atm = { default = 1e5, above = 0, unit = "Pa", meaning = "pressure far from the droplet" },
    rho1 = { default = 1000, above = 0, unit = "kg/m³", meaning = "density of the liquid" },
    rho2 = { default = 1, above = 0, unit = "kg/m³", meaning = "density of the gas" },
  },

  setup = function(p)
    local lower = { -HALF_WIDTH, -HALF_WIDTH, -HALF_WIDTH }
    local upper = { HALF_WIDTH, HALF_WIDTH, HALF_WIDTH }
    return {
      domain = { lower = lower, upper = upper },
      fluids = { gamma1 = 4, pi1 = 1e6, gamma2 = 1.4, pi2 = 0, sigma = p.sigma },
      solution = dropbench.exact.droplet {
        dim = p.dim, lower = lower, upper = upper, u = p.u, v = p.v, w = p.w,
        radius = p.radius, k_eps = p.k_eps, sigma = p.sigma, p_atm = p.p_atm,
        alpha_min = 0.01, alpha_max = 0.99, rho1 = p.rho1, rho2 = p.rho2,
      },
    }
  end,
  pictures = { "p", "surface_energy" },

  studies = {
    study({
      name = "short", title = "One cycle already ranks the variants", tier = { "quick" },
      reduced = "One cycle of 20, three variants of five, P4P4 on 12² and a thicker interface.",
    }, {
      sweep = { model = FIVE_VARIANTS.model, ch = 40 },
      mesh = SHORT, shown = { 1 }, band = COARSE,
    }),
    {
      name = "other-variants", title = "Two more variants behave as GLM does", tier = "nightly",
      reduced = "One cycle of 20, P4P4 on 12² and a thicker interface.", run = other_variants,
    },
    study({ name = "2d-16", title = "Five variants, P5P5 on 16², 20 cycles", tier = "nightly" },
      { sweep = FIVE_VARIANTS, mesh = { cells = 16 }, shown = { 13, 20 }, band = COARSE,
        ties = TIES_ON_16, powell_strays = true }),
    study({
      name = "2d-32-pair", title = "Godunov–Powell and GLM, P5P5 on 32², 20 cycles", tier = "paper",
      reduced = "Two variants of five, each on the paper's mesh and to its final time.",
    }, {
      sweep = { model = { "godunov-powell", "glm" }, ch = 40 },
      mesh = { cells = 32 }, shown = { 20 }, band = FINE,
    }),
    study({ name = "2d-32", title = "Five variants, P5P5 on 32², 20 cycles", tier = "paper" },
      { sweep = FIVE_VARIANTS, mesh = { cells = 32 }, shown = { 20 }, band = FINE }),
    study({
      name = "3d-two-cycles", title = "Five variants, P3P3 on 16³, two cycles", tier = "paper",
      reduced = "Two cycles of 20, on the paper's mesh.",
    }, { sweep = FIVE_VARIANTS, mesh = SPHERE, shown = { 2 }, band = COARSE,
      laggards = LAGGARDS_AT_TWO_CYCLES }),
    study({ name = "3d", title = "Five variants, P3P3 on 16³, 20 cycles", tier = "paper" },
      { sweep = FIVE_VARIANTS, mesh = SPHERE, shown = { 15, 20 }, band = COARSE,
        powell_strays = true }),
  },
}
