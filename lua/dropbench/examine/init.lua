-- The examination of a model, as a study. A *check* fails where the solver cannot be trusted with
-- the model. All else is a *finding*, which is only stated. One table holds both.
local equations = require "dropbench.problem.equations"
local findings = require "dropbench.examine.findings"
local order = require "dropbench.examine.order"
local random = require "dropbench.maths.random"
local regimes = require "dropbench.examine.regimes"
local study = require "dropbench.study"
local util = require "dropbench.base.util"
local waves = require "dropbench.examine.waves"

local examine = {}

local FAILS = "FAILS"
local SAME_SPEED = 1e-6 -- eigenvalues that are closer count as one

---@param sample Sample
---@return boolean
local function is_finite(sample)
  local numbers = util.extend(sample.point:rate(sample.slopes), { sample.point:fastest() })
  return not util.any(numbers, function(x) return not util.is_finite(x) end)
end

---@param list Wave[]
---@param measure fun(wave: Wave): number?
---@return Wave? the one that has most of it
---@return number?
local function worst(list, measure)
  local found, most
  for _, wave in ipairs(list) do
    local value = measure(wave)
    if value and (not most or value > most) then found, most = wave, value end
  end
  return found, most
end

---@class Question what is asked of the plane waves
---@field property string
---@field check string
---@field measure fun(wave: Wave): number? nil where it does not apply
---@field at_most number
---@field reason string
---@field remark fun(list: Wave[], wave: Wave, value: number): string given the worst wave

---@type Question[]
local QUESTIONS = {
  { property = "Real eigenvalues", at_most = 0,
    check = "real eigenvalues, by their relative imaginary part",
    measure = function(wave) return wave.imaginary end,
    reason = "With a complex one the model is not hyperbolic: short waves grow without bound.",
    remark = function(list, _, value)
      return value > 0 and ("imaginary parts up to %.3g%% of the fastest speed"):format(100 * value)
        or ("in %d plane waves"):format(#list)
    end },
  { property = "A full set of eigenvectors", at_most = 0,
    check = "missing eigenvectors",
    measure = function(wave) return wave.vectors and #wave.point.state - wave.vectors end,
    reason = "A model that lacks one is only weakly hyperbolic: short waves grow with time.",
    remark = function(list, wave, value)
      local all = not util.any(list, function(each) return not each.vectors end)
      return ("%d of %d"):format(wave.vectors, #wave.point.state) .. (value == 0
        and (all and "" or ", where the eigenvalues are real")
        or wave.lacking == 0 and "; too few for λ = u"
        or ("; too few for λ = u %+.3g m/s"):format(wave.lacking))
    end },
  { property = "The speed bound holds", at_most = 1 + SAME_SPEED,
    check = "fastest wave over the speed bound",
    measure = function(wave) return wave.bound and wave.radius / wave.bound end,
    reason = "The step and the Riemann solver rely on the bound; let the model's speed give more.",
    remark = function(list, wave, value)
      local _, least = worst(list, function(each)
        return each.bound and -each.radius / each.bound
      end)
      return value > 1 + SAME_SPEED
        and ("a wave of %.4g m/s, where the bound is %.4g m/s"):format(wave.radius, wave.bound)
        or -least > 0.995 and "and it is exact"
        or ("the fastest wave has %.2f to %.2f of it"):format(-least, value)
    end },
}

---@param t Study
---@param question Question
---@param surveys Survey[] with their `waves`
---@return Finding
local function ask(t, question, surveys)
  local all, failed = {}, {}
  for _, survey in ipairs(surveys) do
    local label = survey.setting.regime.label
    local name, wave, value = label .. ": " .. question.check, worst(survey.waves, question.measure)
    if not wave then
      t:skip(name, "No state has the real eigenvalues that this needs.")
    elseif not t:expect(name, value, { at_most = question.at_most, reason = question.reason
      .. (value > question.at_most and (" The worst is %s."):format(waves.describe(wave)) or "") })
    then
      table.insert(failed, label)
    end
    util.extend(all, survey.waves)
  end
  local wave, value = worst(all, question.measure)
  if not wave then return { question.property, "not tried" } end
  return { question.property, failed[1] and FAILS or "yes", question.remark(all, wave, value)
    .. (failed[1] and #failed < #surveys and (" (%s only)"):format(failed[1]) or "") }
end

---@param t Study
---@param survey Survey with its `waves`
local function plot_speeds(t, survey)
  local real, complex = { x = {}, y = {} }, { x = {}, y = {} }
  for _, wave in ipairs(survey.waves) do
    for _, value in ipairs(wave.bound and wave.values or {}) do
      local series = value.im == 0 and real or complex
      table.insert(series.x, wave.number + (wave.axis - 1) / 5)
      table.insert(series.y, value.re / wave.bound)
    end
  end
  local last, regime = #survey.samples + 1, survey.setting.regime
  local series = { util.merged(real, { label = "eigenvalues", style = "points" }),
    { label = "the bound", style = "dashed", x = { 0, last, last, 0, 0 },
      y = { 1, 1, -1, -1, 1 } } }
  series[3] = complex.x[1]
    and util.merged(complex, { label = "real parts of complex ones", style = "points" })
  t:figure { id = "speeds-" .. regime.name, title = "Wave speeds: " .. regime.label,
    x = { label = "state, and axis within it" }, y = { label = "(λ − u)/bound" }, series = series }
end

---@param t Study
---@param setting Setting
---@param draw Random
---@return Survey of the seeded states at which the model's terms are finite
---@return Sample? one at which they are not
local function survey_of(t, setting, draw)
  local samples, other = {}, nil
  for _ = 1, t.parameters.states do
    local sample = regimes.sample(setting, draw)
    if is_finite(sample) then table.insert(samples, sample) else other = other or sample end
  end
  t:expect(setting.regime.label .. ": states at which a term is not finite",
    t.parameters.states - #samples, { at_most = 0, reason = "A model needs a value at every "
      .. "physical state; if it is meant for other scales, give regime=unit or regime=paper."
      .. (other and (" It has none at %s."):format(other.point:describe()) or "") })
  return { setting = setting, samples = samples, waves = waves.of(samples, draw) }, other
end

---All but the order, and so all that needs no run.
---@param t Study
---@param settings Setting[]
---@return Finding[] checked
---@return Finding[] stated
local function of_equations(t, settings)
  local draw, surveys, checked = random.new(t.parameters.seed), {}, {}
  for _, setting in ipairs(settings) do
    local survey, other = survey_of(t, setting, draw)
    surveys[#surveys + 1] = survey.samples[1] and survey or nil
    checked[1] = checked[1]
      or other and { "Finite terms", FAILS, "not at every state of " .. setting.regime.label }
  end
  if not surveys[1] then return checked, {} end
  for _, question in ipairs(QUESTIONS) do table.insert(checked, ask(t, question, surveys)) end
  for _, survey in ipairs(surveys) do plot_speeds(t, survey) end
  local stated = util.extend(findings.symmetries(surveys, draw), findings.totals(surveys, draw))
  util.extend(stated, { findings.droplet(surveys, draw), findings.stiffness(surveys) })
  return checked, stated
end

---@param t Study of the case in case.lua
function examine.study(t)
  local chosen = util.filter(regimes.ALL, function(regime)
    return (t.parameters.regime or regime.name) == regime.name
  end)
  local settings = util.map(chosen, function(regime)
    return regimes.setting(regime, equations.of(study.problem(t, { regime = regime.name })),
      t.parameters.box)
  end)
  local checked, stated = of_equations(t, settings)
  local passed, remark = order.check(t, settings[1])
  table.insert(checked, { "Design order", passed and "yes" or FAILS, remark })
  local function rows(kind, list)
    return util.map(list, function(row) return { kind, row[1], row[2], row[3] } end)
  end
  t:table { id = "findings", title = "Findings", summary = true,
    columns = { "", "property", "holds", "remark" },
    rows = util.extend(rows("checked", checked), rows("stated", stated)),
    caption = ("At %d seeded states in each regime: %s."):format(t.parameters.states,
      table.concat(util.map(settings, function(setting)
        return ("%s, in a box of %g m"):format(setting.regime.label, setting.box)
      end), "; ")) }
end

return examine
