-- The paper's ranking of the model's variants, as criteria for claims and as plain checks.
local captions = require "dropbench.problem.captions"
local judge = require "dropbench.study.claims.judge"
local util = require "dropbench.base.util"
local views = require "dropbench.study.claims.views"

local variants = {}

local NAMES = {
  weak = "weak", ["godunov-powell"] = "Godunov–Powell", glm = "GLM",
  ["godunov-powell-glm"] = "Godunov–Powell + GLM",
}
local LAST_SHARE = 0.1 -- of a run, over which its curl error "at the end" is averaged

---@param run Run
---@return string such as "GLM, ch = 40"
function variants.label(run)
  local p = run.parameters
  return (p.model_name or NAMES[p.model]) .. (p.ch and (", ch = %g"):format(p.ch) or "")
end

---@param run Run
---@return string such as "GLM with the energy term"
function variants.label_by_terms(run)
  local p = run.parameters
  return (p.model_name or NAMES[p.model]) .. (p.glm_energy and " with the energy term" or "")
end

---@param runs Run[]
---@param model string a built-in model, or the name of a scripted one
---@return Run[] those of one model, in their order
function variants.of(runs, model)
  return util.filter(runs, function(run)
    return (run.parameters.model_name or run.parameters.model) == model
  end)
end

---The mean of a time series, linear between its samples, over the last part of [0, finish].
---@param run Run
---@param name string
---@param finish number
---@return number NaN if `finish` is 0
local function closing_mean(run, name, finish)
  local times, values = run:history "time", run:history(name)
  local start, integral = (1 - LAST_SHARE) * finish, 0
  for i = 2, #times do
    local from, to = math.max(times[i - 1], start), math.min(times[i], finish)
    if from < to then
      local slope = (values[i] - values[i - 1]) / (times[i] - times[i - 1])
      integral = integral + (to - from) * (values[i - 1] + slope * ((from + to) / 2 - times[i - 1]))
    end
  end
  return integral / (finish - start)
end

---@param reason string
---@param choice { runs: Selector, over: Selector|"previous" }
---@param against string
---@return Criterion[] one for each norm
local function less_curl(reason, choice, against)
  return util.map({ "L1", "L2" }, function(norm)
    return util.merged(choice, {
      name = ("curl error in %s: {run} over {other}"):format(norm), below = 1,
      shown = norm == "L1" and "L1 curl error over " .. against,
      quantity = { name = "curl error", of = function(run, finish)
        return closing_mean(run, "curl_" .. norm:lower(), finish)
      end },
      reason = reason .. " Errors are averaged over the last tenth of the second run; "
        .. "there is no value if the first broke down sooner.",
    })
  end)
end

variants.MODELS = { "weak", "godunov-powell", "glm" }
variants.WEAK, variants.POWELL = { model = "weak" }, { model = "godunov-powell" }
variants.GLM, variants.STRONG = { model = "glm" }, { model = { "godunov-powell", "glm" } }

-- The criteria of the paper's ranking by curl error. GLM runs must come by rising ch.
variants.POWELL_BEATS_WEAK = less_curl("The paper: the weak model's curl error grows quickly.",
  { runs = variants.POWELL, over = variants.WEAK }, "the weak model's")
variants.GLM_BEATS_POWELL = less_curl("The paper: GLM has less curl error in the long term.",
  { runs = variants.GLM, over = variants.POWELL }, "Godunov–Powell's")
variants.FASTER_BEATS_SLOWER = less_curl("The paper: faster cleaning leaves less curl error.",
  { runs = variants.GLM, over = "previous" }, "that of the next slower cleaning")

---Checks that curl errors end highest with the weak model, and lower with GLM than with
---Godunov–Powell, and that they fall as the cleaning speed grows.
---@param t Study
---@param runs Run[] at most one weak and one Godunov–Powell run, and GLM runs by rising ch
---@param ties table<number, string>? by ch: the evidence that it does not beat the ch before
---@param laggards table<number, string>? by ch: the evidence that it does not beat Godunov–Powell
function variants.expect_curl_ranking(t, runs, ties, laggards)
  local labels, cleaned = {}, variants.of(runs, "glm")
  for _, run in ipairs(runs) do labels[run] = variants.label(run) end
  local function expect(criteria, among, deviation)
    for _, criterion in ipairs(criteria) do
      judge.criterion(t, util.merged(criterion, { deviation = deviation }), among, labels)
    end
  end
  expect(variants.POWELL_BEATS_WEAK, runs)
  for i, run in ipairs(cleaned) do
    local ch = run.parameters.ch
    expect(variants.GLM_BEATS_POWELL, { run, variants.of(runs, "godunov-powell")[1] },
      laggards and laggards[ch])
    expect(variants.FASTER_BEATS_SLOWER, i > 1 and { cleaned[i - 1], run } or {}, ties and ties[ch])
  end
end

---The default of `fallback`: first order would keep the weak model going after it has blown up.
---@param p table<string, any>
---@return boolean
function variants.falls_back(p) return p.model ~= "weak" end

---How long a run lasted on the paper's limiter alone: to its last sample with no fall-back. Until
---then it is the same to the bit with and without `fallback` and `fallback_tvd`.
---@param run Run
---@return number
function variants.time_unaided(run)
  local first_resort = run.tvd_cells and "tvd_cells" or "first_order_cells"
  if run[first_resort] == 0 then return run.time end
  local times, fallen = run:history "time", run:history(first_resort)
  for i = 2, #times do
    if fallen[i] > 0 then return times[i - 1] end
  end
  return run.time
end

---Checks that the weak model breaks down, and before any other variant does or falls back.
---@param t Study
---@param runs Run[] with a weak one
---@param shortened boolean? the runs may end before that: if none broke down, nothing is decided
function variants.expect_weak_fails_first(t, runs, shortened)
  local name, weak = "the weak model breaks down first", variants.of(runs, "weak")[1]
  local others = util.filter(runs, function(run) return run ~= weak end)
  if shortened and not util.any(runs, function(run) return run.breakdown end) then
    return t:skip(name, "No variant breaks down in so short a run.")
  end
  local next_end = util.min(util.map(others, variants.time_unaided))
  t:check(name, weak.breakdown ~= nil and weak.time < next_end, {
    measured = weak.breakdown and captions.breakdown(weak.breakdown) or "it ran to the end",
    expected = "a breakdown before " .. captions.time(next_end),
    shown = "weak model", reason = "The paper's main finding. When it happens depends on details "
      .. "that the paper omits.",
  })
end

-- The same as a criterion. A reduced study may end before anything breaks down.
variants.WEAK_FAILS_FIRST = { judge = function(t, runs)
  variants.expect_weak_fails_first(t, runs, t.reduced)
end }

---What a run's observer returned at a time; the observer must have stored it as `time`.
variants.seen_at = views.seen_at

---Plots one time series of each run for each name.
---@param t Study
---@param runs Run[]
---@param names string[]
---@param prefix string of the figures' ids
function variants.plot_histories(t, runs, names, prefix)
  local labels = util.map(runs, variants.label)
  for _, name in ipairs(names) do
    t:plot_series(runs, name, { id = prefix .. "-" .. name, labels = labels })
  end
end

return variants
