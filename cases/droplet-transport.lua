-- A droplet in equilibrium crosses a periodic box twenty times. Nothing should happen to it, so
-- whatever does is the work of curl errors, which each variant of the model treats in its own way.
local captions = require "dropbench.problem.captions"
local transport = require "dropbench.studies.transport"
local variants = require "dropbench.studies.variants"

local merged = dropbench.merged
local WEAK, POWELL, GLM, STRONG = variants.WEAK, variants.POWELL, variants.GLM, variants.STRONG
local SURVIVAL = dropbench.reference "published/chiocchetti-transport-survival.csv"

local HALF_WIDTH = 6e-3
local CYCLE = 1e-3 -- s, at 12 m/s
local FIVE = { model = variants.MODELS, ch = { 10, 20, 40 } }
-- The weak model gets no bound, which would keep it going after it has lost the droplet.
local BOUNDED, ALONE = { alpha_bound = 0.008 }, { fallback = false }
local PRINTED = { model = variants.MODELS, ch = 10, dmp_form = "printed" }
local SHORT = { degree = 4, k_eps = 1 / 4, ch = 40 }

-- The studies behind each claim, the fullest first.
local ON_16, ON_32 = { "2d-16", "short" }, { "2d-32", "2d-32-pair" }
local SPHERE = { "3d", "3d-two-cycles" }

-- Runs to the last of some cycles, and looks at each. Curl errors ripple as the droplet crosses a
-- cell, so they are sampled once in each crossing.
local function trip(keys, cells, first, last)
  local times = { first * CYCLE, last and last * CYCLE }
  return merged(keys,
    { cells = cells, t_end = times[#times], snapshots = times, interval = CYCLE / cells })
end

local function paper_cycles(run)
  local p = run.parameters
  return dropbench.row(SURVIVAL, { dim = p.dim, cells = p.cells, model = p.model }).cycles
end

local function is_long(p) return p.t_end > 2 * CYCLE end

local GLM_FINISHES = { quantity = "finishes", runs = GLM, reason = "So it does in the paper." }
local GLM_HOLDS = { GLM_FINISHES,
  { quantity = "distance", runs = GLM,
    at_most = function(run) return run.parameters.cells < 32 and 0.25 or 0.05 end,
    reason = [[The paper sees some diffusion on its coarse meshes, and none to speak of on 32². ε/4
      is an interface 44% wider, or a droplet shifted by 0.4 ε; ε/20 is one 9% wider.]] },
  { quantity = "jump", runs = GLM, near = 1, within = 0.05,
    reason = [[The jump grows like 1 + k²/2 with the thickness k, so by at most 5% if the interface
      widens as far as is allowed. Without surface tension it vanishes.]] } }
local POWELL_STRAYS = { quantity = "lost", runs = POWELL, shown = "distance from the exact one",
  reason = "It breaks down, or ends beyond the distance that GLM must keep." }
local POWELL_FAILS = { quantity = "unaided", runs = POWELL, near = paper_cycles, relative = 0.3,
  reason = "The failure grows out of grid-scale noise; the baselines allow a survival time 30%." }

local function powell_fails(method, deviation)
  return merged(POWELL_FAILS, { deviation = deviation, runs = function(p)
    return p.model == "godunov-powell" and method
      == (p.dmp_form == "printed" and "printed"
        or (p.alpha_bound or 0) > 0 and "bounded" or "unaided")
  end })
end

local UNAIDED = { quantity = "unaided", at_least = paper_cycles,
  reason = "The paper's limiter has no fall-back to first order." }
local DAMPED = "The paper's detector troubles many more cells than ours, and their diffusion damps "
  .. "the curl error."
local LITTLE = "A factor of two is little on a logarithmic axis."

return dropbench.case {
  title = "A droplet carried twenty times through a periodic box",
  citation = captions.citation "section 4.3",
  description = [[
    A droplet of radius 3 mm in equilibrium moves at 12 m/s along each axis of the periodic box
    [−6, 6] mm, so that a cycle takes 1 ms. The studies use fourth order in time. They rank variants
    by how long they last without the limiter's fall-back to first order, which the paper lacks.]],

  parameters = dropbench.exact.droplet_parameters {
    model = "glm", ch = 40, cells = 16, limiter = "weno", t_end = 20 * CYCLE,
    fallback = { default = variants.falls_back }, dmp_variables = "primitive",
    degree = { default = function(p) return p.dim == 3 and 3 or 5 end },
    radius = { default = 3e-3, below = HALF_WIDTH }, u = 12, v = 12, w = 12,
    k_eps = function(p) return p.dim == 3 and 1 / 3 or 1 / 6 end,
    sigma = 60, p_atm = 1e5, rho1 = 1000, rho2 = 1,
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

  label = variants.label, every_run = { time_order = 4 }, clock = { unit = CYCLE, name = "cycle" },
  sampling = { field = { samples = 120 }, cut = { samples = 50 } },
  studies = {
    { name = "short", title = "One cycle already ranks the variants", tier = { "quick" },
      reduced = "One cycle of 20, three variants of five, P4P4 on 12² and a thicker interface.",
      runs = trip(merged(FIVE, SHORT), 12, 1) },
    { name = "other-variants", title = "Two more variants behave as GLM does", tier = "nightly",
      reduced = "One cycle of 20, P4P4 on 12² and a thicker interface.",
      runs = { trip(merged(SHORT, { model = "glm", glm_energy = { false, true } }), 12, 1),
        trip(merged(SHORT, { model = "godunov-powell-glm" }), 12, 1) },
      label = variants.label_by_terms, pins = false },
    { name = "2d-16", title = "Five variants, P5P5 on 16², 20 cycles", tier = "nightly",
      runs = { trip(WEAK, 16, 13, 20), trip(merged(FIVE, STRONG, BOUNDED), 16, 13, 20) } },
    { name = "2d-16-unaided", title = "The same without our bound on α1 and our fall-back",
      tier = "paper", runs = trip(merged(FIVE, ALONE), 16, 13, 20) },
    { name = "2d-16-printed", title = "The same with the paper's detector, and no help",
      reduced = "Three variants of five, on the paper's mesh and to its final time.",
      tier = "paper", runs = trip(merged(PRINTED, ALONE), 16, 13, 20) },
    { name = "3d-in-plane", title = "The sphere's scheme in 2-D, with the paper's detector",
      reduced = "A disc for the sphere, four cycles of 20, and two variants of five.",
      runs = trip(merged(PRINTED, STRONG, { degree = 3, k_eps = 1 / 3 }), 16, 4),
      tier = "nightly" },
    { name = "2d-32-pair", title = "Godunov–Powell and GLM, P5P5 on 32², 20 cycles", tier = "paper",
      reduced = "Two variants of five, each on the paper's mesh and to its final time.",
      runs = trip(merged(STRONG, { ch = 40 }), 32, 20) },
    { name = "2d-32", title = "Five variants, P5P5 on 32², 20 cycles", tier = "paper",
      runs = trip(FIVE, 32, 20) },
    { name = "3d-two-cycles", title = "Five variants, P3P3 on 16³, two cycles", tier = "paper",
      reduced = "Two cycles of 20, on the paper's mesh.",
      runs = trip(merged(FIVE, { dim = 3 }), 16, 2) },
    { name = "3d", title = "Five variants, P3P3 on 16³, 20 cycles", tier = "paper",
      runs = trip(merged(FIVE, { dim = 3 }), 16, 15, 20) },
  },

  quantities = transport.quantities(CYCLE, 0.25),
  -- Round-off grows over many cycles, so the first is pinned closely, and the end only in outline.
  pins = {
    first_curl = { runs = STRONG, relative = 0.05, reason = "A few verdicts may tip in a cycle." },
    cycles = { runs = function(p) return p.model == "weak" and is_long(p) end, relative = 0.3,
      reason = "The breakdown grows out of grid-scale noise." },
    distance = { name = "error of the interface, over ε", runs = GLM,
      { runs = is_long, relative = 0.5, within = 0.02, reason = "It is a sum of random nudges." },
      { relative = 0.05, reason = "A few verdicts of the limiter may tip in two cycles." } },
    jump = { name = "pressure jump", runs = GLM, reason = "A mean averages out most of the noise.",
      { runs = is_long, within = 0.02 }, { within = 0.002 } },
  },
  table = { "cycles", "unaided", "last_curl", "distance", "jump", id = "variants",
    title = "The variants compared" },

  claims = {
    { id = "weak-fails-16", where = "Fig. 5, top", studies = ON_16, variants.POWELL_BEATS_WEAK,
      says = "On 16², the weak model breaks down early.", variants.WEAK_FAILS_FIRST },
    { id = "glm-less-curl-16", where = "Fig. 5, top", studies = ON_16, variants.GLM_BEATS_POWELL,
      says = "On 16², GLM has less curl error than Godunov–Powell." },
    { id = "faster-less-curl-16", where = "Fig. 5, top", studies = "2d-16",
      says = "On 16², faster cleaning leaves less curl error.", variants.FASTER_BEATS_SLOWER,
      deviation = { runs = { ch = 20 }, below = 1.1,
        why = "ch = 10 and 20 end level, to within the noise that round-off seeds." } },
    { id = "powell-fails-16", where = "Fig. 5, top",
      studies = { "2d-16-unaided", "2d-16-printed", "2d-16" },
      says = "On 16², Godunov–Powell fails after about 13 cycles.",
      powell_fails("unaided", { above = 13, below = 20,
        why = "Round-off can put it off, but not past 20." }),
      powell_fails("printed", { above = 5, below = 13,
        why = "With the printed detector it fails sooner." }),
      powell_fails("bounded", { above = 13, at_most = 20.001,
        why = "Our bound on α1 keeps it going, though it loses the droplet." }) },
    { id = "glm-lasts-16", where = "Fig. 5, top", studies = { "2d-16", "2d-16-printed" },
      says = "On 16², GLM lasts all 20 cycles.", runs = GLM, GLM_FINISHES, UNAIDED },
    { id = "glm-lasts-unaided-16", where = "Fig. 5, top", studies = "2d-16-unaided", runs = GLM,
      says = "It does so with our detector too, and without our bound on α1.",
      merged(UNAIDED, { deviation = { at_least = 8, why = "α1 creeps up to 1. " .. DAMPED } }) },
    { id = "curl-falls-16", where = "§4.3", studies = { "2d-16-printed", "2d-16" }, runs = GLM,
      quantity = "late_curl",
      says = "On 16², numerical diffusion makes GLM's curl errors fall in time.", below = 1,
      reason = "The first five cycles are left for the errors to settle.",
      deviation = { runs = { dmp_form = "scaled" }, below = 2.5, why = DAMPED } },
    { id = "weak-fails-32", where = "Fig. 5, bottom", studies = "2d-32", variants.WEAK_FAILS_FIRST,
      says = "On 32², the weak model breaks down earlier still.", variants.POWELL_BEATS_WEAK,
      { quantity = "cycles", runs = WEAK, against = trip({}, 16, 13, 20), below = 1,
        name = "weak: cycles survived, over those on 16²", reason = "As the paper says." } },
    { id = "glm-less-curl-32", where = "Fig. 5, bottom", studies = ON_32, variants.GLM_BEATS_POWELL,
      says = "On 32², GLM has less curl error than Godunov–Powell.",
      scope = "The paper says so of the long term; the last two cycles are judged." },
    { id = "faster-less-curl-32", where = "Fig. 5, bottom", studies = "2d-32",
      says = "On 32², faster cleaning leaves less curl error.", variants.FASTER_BEATS_SLOWER },
    { id = "both-last-32", where = "Fig. 5, bottom", studies = ON_32, runs = STRONG, UNAIDED,
      says = "On 32², Godunov–Powell and GLM last all 20 cycles." },
    { id = "curl-level-32", where = "§4.3", studies = ON_32, runs = GLM,
      says = [[On 32², GLM's curl errors stay constant for three cycles, and with ch = 40 near their
        initial value.]],
      { quantity = "third_curl", near = 1, within = 0.1, reason = "A log axis would not show that.",
        deviation = { runs = { ch = 10 }, near = 1, within = 0.2,
          why = "With slow cleaning the error is still rising to its level in the first cycle." } },
      { quantity = "early_curl", runs = { ch = 40 }, at_most = 2, reason = LITTLE } },
    { id = "glm-keeps-16", where = "Fig. 6, top", studies = ON_16, GLM_HOLDS,
      says = "On 16², GLM keeps the droplet, with some diffusion." },
    { id = "powell-strays-16", where = "Fig. 6, top", studies = "2d-16", POWELL_STRAYS,
      says = "On 16², Godunov–Powell's droplet degrades and drifts.",
      scope = "It is judged at cycle 20, and shown at cycle 13, as in the paper." },
    { id = "powell-pressure-32", where = "Fig. 6, bottom", studies = ON_32, runs = POWELL,
      says = "On 32², Godunov–Powell's pressure is still visibly wrong.",
      quantity = "pressure_error", above = 0.05, reason = "Less would hardly show in colour.",
      deviation = { above = 0.005, why = "Ours stays closer to the exact solution. The order in "
        .. "time is not the cause, and neither is the detector in the first six cycles." } },
    { id = "glm-keeps-32", where = "Fig. 7", studies = ON_32, GLM_HOLDS,
      says = "On 32², GLM's interface is still the exact one after 20 cycles." },
    { id = "weak-fails-3d", where = "Fig. 8", studies = SPHERE, variants.POWELL_BEATS_WEAK,
      says = "In 3-D, the weak model breaks down very early.", variants.WEAK_FAILS_FIRST },
    { id = "glm-less-curl-3d", where = "Fig. 8", studies = SPHERE, variants.GLM_BEATS_POWELL,
      says = "In 3-D, GLM has less curl error than Godunov–Powell.",
      deviation = { runs = { ch = 10, t_end = 2 * CYCLE }, below = 1.5,
        why = "The paper's claim is for the long term. " .. DAMPED } },
    { id = "faster-less-curl-3d", where = "Fig. 8", studies = SPHERE, variants.FASTER_BEATS_SLOWER,
      says = "In 3-D, faster cleaning leaves less curl error." },
    { id = "slow-cleaning-printed", where = "Fig. 8", studies = "3d-in-plane",
      says = "With the paper's detector, even ch = 10 keeps the curl error level and the lower.",
      variants.GLM_BEATS_POWELL,
      { quantity = "curl_growth", runs = GLM, at_most = 2, reason = LITTLE } },
    { id = "curl-level-3d", where = "Fig. 8", studies = SPHERE, quantity = "curl_growth",
      says = "In 3-D, GLM keeps the curl error at about its initial value.", runs = GLM,
      at_most = 2, reason = LITTLE, deviation = { runs = { ch = 10 }, at_most = 3, why = DAMPED } },
    { id = "powell-fails-3d", where = "Fig. 8", studies = "3d", POWELL_FAILS,
      says = "In 3-D, Godunov–Powell fails after about 15 cycles." },
    { id = "glm-keeps-3d", where = "Figs. 9, 10", studies = SPHERE, GLM_HOLDS,
      says = "In 3-D, GLM keeps the interface and the pressure." },
    { id = "powell-strays-3d", where = "Figs. 9, 10", studies = "3d", POWELL_STRAYS,
      says = "In 3-D, Godunov–Powell's droplet degrades and drifts." },
    { id = "conservation", where = "§2.3", says = "GLM is conservative, and Godunov–Powell is not.",
      studies = { "2d-16", "2d-32", "3d", "2d-32-pair", "3d-two-cycles", "short" },
      quantity = "drift", reason = "A rounding error in each of 10⁶ steps makes 1e-10.",
      { runs = GLM, at_most = 1e-10, shown = "GLM's relative drift" },
      { runs = POWELL, above = 1e-10, shown = "Godunov–Powell's" } },
    { id = "other-variants", where = "§4", studies = "other-variants", near = 1, relative = 0.1,
      says = "GLM with the energy term, or with the Godunov–Powell terms, gives much the same.",
      over = { model = "glm", glm_energy = false }, reason = [[The added terms vanish with the curl
        error. A tenth is small beside the gaps by which the paper ranks its variants.]],
      { quantity = "first_curl", name = "{run}: mean curl error, over GLM's" },
      { quantity = "distance", name = "{run}: error of the interface, over GLM's" } },
  },

  figures = {
    { series = { "curl_l1", "curl_l2", "troubled" }, field = { "p", "surface_energy" } },
    { cut = { "p", "surface_energy" }, runs = function(p) return p.model ~= "weak" end },
    { where = "Fig. 5, top", studies = ON_16, series = { "curl_l1", "curl_l2" } },
    { where = "Fig. 5, bottom", studies = ON_32, series = { "curl_l1", "curl_l2" } },
    { where = "Fig. 6, top", studies = "2d-16", field = "p", at = 13 * CYCLE },
    { where = "Fig. 6, bottom", studies = ON_32, field = "p" },
    { where = "Fig. 7", studies = ON_32, cut = { "surface_energy", "p" } },
    { where = "Fig. 8", studies = SPHERE, series = { "curl_l1", "curl_l2" } },
    { where = "Fig. 9", studies = SPHERE, field = "surface_energy" },
    { where = "Fig. 10", studies = SPHERE, cut = "p" },
    { where = "overview", studies = "2d-16", id = "overview", field = "surface_energy",
      at = 20 * CYCLE, runs = { WEAK, POWELL, { ch = 40 } }, columns = 4, caption = [[The interface
      of a droplet that is carried 20 times through a periodic box, with three variants of the
      model. P5P5 on 16² cells.]] },
  },
}
