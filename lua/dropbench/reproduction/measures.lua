-- Claims that `verify` does not judge, and that are judged here from the stored results: they
-- compare two studies, hang on round-off, or are errors of the paper that a study works around.
-- Each is called with expect(name, value, criteria), as t:expect, and the claim's studies.
local evidence = require "dropbench.reproduction.evidence"
local published = require "dropbench.reproduction.published"
local readings = require "dropbench.studies.readings"
local util = require "dropbench.base.util"
local variants = require "dropbench.studies.variants"

local measures = {}

local CYCLE = 1e-3 -- s, of droplet-transport
local AS_PRINTED = "The case takes an error below 1e-8 for zero."

---@param expect function
---@param study Evidence
function measures.printed_matrix(expect, study)
  expect("error as printed", evidence.value({ study }, "Godunov–Powell: error of C1 as printed"), {
    at_most = 1e-8, reason = AS_PRINTED,
    deviation = "In rows u, v and w, columns b2 and b3 have the wrong sign.",
  })
end

---@param expect function
---@param study Evidence
function measures.printed_vectors(expect, study)
  local error_as_printed = evidence.value({ study }, "GLM: error of the eigenvectors as printed")
  expect("error as printed", error_as_printed, {
    at_most = 1e-8, reason = AS_PRINTED,
    deviation = "Vectors 7 to 10 have wrong signs in their first three rows.",
  })
end

---@param expect function
---@param study Evidence
function measures.finite_centre(expect, study)
  local rise = evidence.value({ study }, "k = 0.3: rise of p̂ from r/R = 1e-6 to 1e-8")
  expect("rise of p̂ from r/R = 1e-6 to 1e-8, for k = 0.3", rise, {
    at_most = 1e-6, reason = "A bounded slope of order one would give no more.",
    deviation = "The integral diverges like −A ln r, with A = exp(−1/k²)/(√π k). That is "
      .. "negligible for a thin interface.",
  })
end

---@param expect function
---@param study Evidence
function measures.step_factors(expect, study)
  local limits = evidence.named(study.record.tables or {}, "id", "limits")[1] or { rows = {} }
  local ratios = {}
  for i, row in ipairs(limits.rows) do
    local _, _, limit = table.unpack(row)
    ratios[i] = published.step_factor(i - 1) / limit
  end
  expect("k_N over the limit of stability", ratios, {
    at_most = 1, reason = "Beyond the limit, some mode grows by more than 0.3% in a step.",
    deviation = "k_6 and k_7 are a little too large. The paper's own CFL 0.9 is safe.",
  })
end

---@param variables string[] of Table 1
---@param deviation string?
---@return fun(expect: function, ...: Evidence)
function measures.order_gaps(variables, deviation)
  return function(expect, ...)
    local gaps = {}
    for _, entry in ipairs(published.orders { ... }) do
      if util.index_of(variables, entry.variable) then
        gaps[#gaps + 1] = entry.ours and math.abs(entry.ours - entry.paper) or 0 / 0
      end
    end
    expect("largest distance from the paper's order", gaps,
      { at_most = 1.1, reason = "The widest of the studies' own bands.", deviation = deviation })
  end
end

---@param expect function
---@param ... Evidence
function measures.error_ratios(expect, ...)
  local ratios = {}
  for _, entry in ipairs(published.errors { ... }) do
    ratios[#ratios + 1] = entry.ours and entry.ours / entry.paper
  end
  local reason = "The widest of the studies' own bands."
  expect("least ratio of ours to the paper's", ratios, { at_least = 1 / 2, reason = reason })
  expect("greatest", ratios, { at_most = 2, reason = reason })
end

---@param study Evidence
---@param model string
---@return Run
local function run_of(study, model) return variants.of(study.runs, model)[1] end

---@param run Run
---@return number
local function cycles_unaided(run) return variants.time_unaided(run) / CYCLE end

---@param expect function
---@param study Evidence
function measures.powell_survival(expect, study)
  local run = run_of(study, "godunov-powell")
  expect("cycles until it breaks down or needs the fall-back", cycles_unaided(run), {
    near = published.survival(run.parameters), relative = 0.3,
    reason = "The failure grows out of grid-scale noise; the baselines allow a survival time 30%.",
    deviation = "The time hangs on round-off, and on details of the limiter that the paper omits.",
  })
end

---@param expect function
---@param name string
---@param runs Run[]
local function expect_unaided(expect, name, runs)
  expect(name, util.min(util.map(runs, cycles_unaided)), {
    at_least = published.survival(runs[1].parameters),
    reason = "The paper's limiter has no fall-back to first order.",
    deviation = "Only our fall-back to first order takes the runs to the end.",
  })
end

---@param expect function
---@param study Evidence
function measures.glm_survival(expect, study)
  expect_unaided(expect, "GLM's least cycles without the fall-back", variants.of(study.runs, "glm"))
end

---@param expect function
---@param study Evidence
function measures.both_survive(expect, study)
  expect_unaided(expect, "Godunov–Powell's cycles without the fall-back",
    variants.of(study.runs, "godunov-powell"))
  measures.glm_survival(expect, study)
end

---@param expect function
---@param coarse Evidence
---@param fine Evidence
function measures.weak_fails_sooner(expect, coarse, fine)
  local before, refined = run_of(coarse, "weak"), run_of(fine, "weak")
  expect("cycles on 32²", refined.time / CYCLE, {
    below = before.time / CYCLE, reason = "The bound is what it lasts on 16².",
    deviation = "Here the finer mesh delays the breakdown; the bound is what it lasts on 16².",
  })
end

---@param run Run
---@param from number
---@param to number in cycles
---@return number
local function mean_curl(run, from, to)
  return readings.mean(run, "curl_l1", from * CYCLE, to * CYCLE)
end

---@param expect function
---@param study Evidence
function measures.curl_falls(expect, study)
  local ratios = util.map(variants.of(study.runs, "glm"), function(run)
    return mean_curl(run, 15, 20) / mean_curl(run, 5, 10)
  end)
  expect("L1 curl error in cycles 15 to 20, over that in 5 to 10", ratios, {
    below = 1, reason = "The first five cycles are left for the errors to settle.",
  })
end

---@param run Run
---@param curl number
---@return number
local function over_initial(run, curl) return curl / run:history("curl_l1")[1] end

local NEAR_INITIAL = { at_most = 2, reason = "A factor of two is little on a logarithmic axis." }

---@param expect function
---@param study Evidence
function measures.curl_plateau(expect, study)
  local cleaned = variants.of(study.runs, "glm")
  expect("L1 curl error in the third cycle, over that in the first",
    util.map(cleaned, function(run) return mean_curl(run, 2, 3) / mean_curl(run, 0, 1) end), {
      near = 1, within = 0.1, reason = "A tenth does not show on a logarithmic axis.",
      deviation = "With ch = 10 the error is still rising to its level in the first cycle. From "
        .. "the second to the third it grows by 1%.",
    })
  local fastest = cleaned[#cleaned]
  expect("with the fastest cleaning, over the initial one",
    over_initial(fastest, mean_curl(fastest, 0, 3)), NEAR_INITIAL)
end

---@param expect function
---@param study Evidence
function measures.curl_stays(expect, study)
  local ratios = util.map(variants.of(study.runs, "glm"), function(run)
    return over_initial(run, readings.last(run, "curl_l1"))
  end)
  expect("last L1 curl error, over the initial one", ratios, util.merged(NEAR_INITIAL, {
    deviation = "The error jumps as the droplet crosses its first cell, and with slow cleaning it "
      .. "goes on growing. The cause is not established.",
  }))
end

---@param expect function
---@param study Evidence
function measures.powell_pressure(expect, study)
  local run = run_of(study, "godunov-powell")
  local jump = run.parameters.sigma / run.parameters.radius
  expect("largest error of p, over Laplace's jump", run:error("p", "Linf") / jump, {
    above = 0.05, reason = "Less would hardly show on a colour map.",
    deviation = "Ours stays closer to the exact solution than the paper describes.",
  })
end

---@param expect function
---@param study Evidence
function measures.powell_drifts(expect, study)
  local run = run_of(study, "godunov-powell")
  local drifts = util.map({ "total_rhou", "total_rhov", "total_rhoE" }, function(name)
    return math.abs(readings.last(run, name) / run:history(name)[1] - 1)
  end)
  expect("Godunov–Powell's", util.max(drifts),
    { above = 1e-10, reason = "The bound for round-off that GLM must keep." })
end

return measures
