-- The paper's ranking of the model's variants, as checks that the shipped cases share.
local captions = require "dropbench.captions"
local util = require "dropbench.util"

local variants = {}

local NAMES = {
  weak = "weak", ["godunov-powell"] = "Godunov–Powell", glm = "GLM",
  ["godunov-powell-glm"] = "Godunov–Powell + GLM",
}
local CURL_NORMS = { { "curl_l1", "L1" }, { "curl_l2", "L2" } }
local LAST_SHARE = 0.1 -- of a run, over which its curl error "at the end" is averaged

---@param run Run
---@return string such as "GLM, ch = 40"
function variants.label(run)
  local p = run.parameters
  return NAMES[p.model] .. (p.ch and (", ch = %g"):format(p.ch) or "")
end

---@param runs Run[]
---@param model string
---@return Run[] those of one model, in their order
function variants.of(runs, model)
  return util.filter(runs, function(run) return run.parameters.model == model end)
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

---@param t Study
---@param better Run
---@param worse Run
---@param claim string
---@param deviation string?
local function expect_less_curl(t, better, worse, claim, deviation)
  local finish = worse.time
  for _, norm in ipairs(CURL_NORMS) do
    local name = ("curl error in %s: %s over %s"):format(norm[2], variants.label(better),
      variants.label(worse))
    local ratio = closing_mean(better, norm[1], finish) / closing_mean(worse, norm[1], finish)
    t:expect(name, better.time >= finish and ratio or nil, {
      below = 1, deviation = deviation,
      reason = claim .. " Errors are averaged over the last tenth of the second run; "
        .. "there is no value if the first broke down sooner.",
    })
  end
end

---Checks that curl errors end highest with the weak model, and lower with GLM than with
---Godunov–Powell, and that they fall as the cleaning speed grows.
---@param t Study
---@param runs Run[] at most one weak and one Godunov–Powell run, and GLM runs by rising ch
---@param ties table<number, string>? by ch: the evidence that it does not beat the ch before
---@param laggards table<number, string>? by ch: the evidence that it does not beat Godunov–Powell
function variants.expect_curl_ranking(t, runs, ties, laggards)
  local weak, powell = variants.of(runs, "weak")[1], variants.of(runs, "godunov-powell")[1]
  local cleaned = variants.of(runs, "glm")
  if weak and powell then
    expect_less_curl(t, powell, weak, "The paper: the weak model's curl error grows quickly.")
  end
  for i, run in ipairs(cleaned) do
    if powell then
      expect_less_curl(t, run, powell, "The paper: GLM has less curl error in the long term.",
        laggards and laggards[run.parameters.ch])
    end
    if i > 1 then
      expect_less_curl(t, run, cleaned[i - 1], "The paper: faster cleaning leaves less curl error.",
        ties and ties[run.parameters.ch])
    end
  end
end

---The default of `fallback`: first order would keep the weak model going after it has blown up.
---@param p table<string, any>
---@return boolean
function variants.falls_back(p) return p.model ~= "weak" end

---How long a run lasted on the paper's limiter alone: to its last sample with no fall-back to first
---order. Until then it is the same to the bit with and without `fallback`.
---@param run Run
---@return number
function variants.time_unaided(run)
  local times, fallen = run:history "time", run:history "first_order_cells"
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
    reason = "The paper's main finding. When it happens depends on details that the paper omits.",
  })
end

---What a run's observer returned at a time; the observer must have stored it as `time`.
---@param run Run
---@param time number
---@return table? nil if the run did not get there
function variants.seen_at(run, time)
  return util.filter(run.observations, function(seen) return seen.time == time end)[1]
end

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
