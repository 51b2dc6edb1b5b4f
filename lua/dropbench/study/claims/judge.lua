-- Turns a claim's criteria into checks on a study's runs. Its checks are all that a verdict on the
-- claim rests on, in `verify` and in a reproduction alike.
local checks = require "dropbench.study.checks"
local claims = require "dropbench.study.claims"
local combinations = require "dropbench.problem.combinations"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local quantities = require "dropbench.study.claims.quantities"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local judge = {}

local NAN = 0 / 0

---@class Subject what one check is about
---@field run Run? absent for a check across runs
---@field other Run? the one that it is divided by
---@field runs Run[]? those that it is across
---@field family Family? that these runs form; `run` is then the last of them

---@param run Run
---@param candidates Run[]
---@return Run? the one whose parameters differ least from the run's
local function counterpart(run, candidates)
  local distances = util.map(candidates, function(other)
    return #util.filter(util.sorted_keys(util.merged(run.parameters, other.parameters)),
      function(name)
        return values.text(run.parameters[name]) ~= values.text(other.parameters[name])
      end)
  end)
  local least = util.min(distances)
  if #util.filter(distances, function(distance) return distance == least end) > 1 then
    failure.input("'over' selects several runs that are equally like the one to divide")
  end
  return candidates[util.index_of(distances, least)]
end

---@param criterion Criterion
---@param runs Run[] of which only the parameters are read
---@return Subject[] none if they lack the runs that the criterion speaks of
local function subjects(criterion, runs)
  local chosen, found = claims.selected(criterion.runs, runs), {}
  if criterion.across then return { chosen[2] and { runs = chosen } } end
  for i, run in ipairs(chosen) do
    local other = criterion.over and chosen[i - 1]
    if criterion.over and criterion.over ~= "previous" then
      other = counterpart(run, claims.selected(criterion.over, runs))
    end
    if not criterion.over or other and other ~= run then
      found[#found + 1] = { run = run, other = other }
    end
  end
  return found
end

---Refuses a criterion that speaks of runs which none of its claim's studies makes. What a study's
---function will run is not known yet.
---@param case Case
function judge.require_subjects(case)
  local planned = {}
  for _, study in ipairs(case.claims[1] and case.studies or {}) do
    planned[study.name] = study.runs
      and util.map(combinations.of(case.parameters, claims.blocks(case, study)), function(p)
        return { parameters = p }
      end)
  end
  for _, claim in ipairs(case.claims) do
    for place, criterion in ipairs(claim.criteria) do
      local ok, found = failure.protect(util.any, case.studies, function(study)
        return claims.is_in(claim, study.name)
          and (not study.runs or subjects(criterion, planned[study.name])[1])
      end)
      if not (ok and found) then
        failure.input("claim %s: %s", claim.id, not ok and tostring(found)
          or ("none of its studies has the runs for its test %d"):format(place))
      end
    end
  end
end

---@param quantity Quantity
---@param runs Run[]
---@return number[] NaN for a run that has no value
local function values_of(quantity, runs)
  return util.map(runs, function(run) return quantities.value(quantity, run) or NAN end)
end

---@param criterion Criterion
---@param subject Subject
---@return any value
---@return string? words
local function measured(criterion, subject)
  local quantity, other = criterion.quantity, subject.other
  if subject.family then
    return (criterion.per_family(subject.family.widths, values_of(quantity, subject.runs)))
  end
  if subject.runs then return criterion.across(values_of(quantity, subject.runs)) end
  if not other then return quantities.value(quantity, subject.run) end
  quantities.require_runs { subject.run, other }
  local time = criterion.over and other.time
  if time and subject.run.time < time then return nil end -- it broke down sooner
  local top = quantities.value(quantity, subject.run, time) or NAN
  local bottom = quantities.value(quantity, other, time) or NAN
  if type(top) ~= "number" or type(bottom) ~= "number" then
    failure.input("a ratio needs a quantity that is one number")
  end
  return top / bottom
end

---@param criterion Criterion
---@param subject Subject
---@param runs Run[]
---@return table criteria as for t:expect
local function band_of(criterion, subject, runs)
  local function others(selector)
    return values_of(criterion.quantity, claims.selected(selector, runs))
  end
  local is_plain, deviation = not (subject.runs or subject.other), criterion.deviation
  local band = { reason = criterion.reason and util.paragraph(criterion.reason),
    unit = criterion.unit or is_plain and criterion.quantity.unit or nil }
  for _, key in ipairs(checks.BOUNDS) do
    local bound = criterion[key]
    if type(bound) == "function" then
      bound = quantities.reading({ subject.run }, bound, subject.run, others) or NAN
    end
    band[key] = bound
  end
  if type(deviation) ~= "table" then
    band.deviation = deviation
  elseif not subject.run or claims.selects(deviation.runs, subject.run) then
    band.deviation = util.merged(deviation)
    band.deviation.runs = nil
  end
  return band
end

---@param criterion Criterion
---@param subject Subject
---@param labels table<Run, string>
---@return string
local function name_of(criterion, subject, labels)
  local words = criterion.quantity.name
  local template = criterion.name or not subject.run and words
    or subject.other and "{run}: " .. words .. ", over that of {other}" or "{run}: " .. words
  local label = subject.family and subject.family.label or labels[subject.run]
  return (template:gsub("{(%a+)}", { run = label,
    other = subject.other and (labels[subject.other] or "the other run") }))
end

---@param t Study
---@param name string
---@param criterion Criterion
---@param subject Subject
---@param runs Run[]
local function check(t, name, criterion, subject, runs)
  local value, words = measured(criterion, subject)
  local band = band_of(criterion, subject, runs)
  local has_band = util.any(checks.BOUNDS, function(key) return band[key] end)
  if value ~= nil and has_band == (type(value) == "boolean") then
    failure.input(has_band and "a quantity that is true or false takes no band"
      or "a quantity that is a number needs a band, such as at_most")
  elseif not has_band and value == nil then
    t:check(name, false, { measured = "no value", reason = band.reason })
  elseif not has_band then
    t:check(name, value, { measured = words, reason = band.reason, deviation = band.deviation,
      shown = criterion.shown or nil })
  else
    local shown = criterion.shown == nil and criterion.quantity.name or criterion.shown or nil
    t:expect(name, value, util.merged(band, { shown = shown, pin = criterion.pin }))
  end
end

---Makes some checks. If the records lack what they need, a skip takes their place.
---@param t Study
---@param name string of that skip
---@param claim string[]? the ids that it keeps, outside `t:judge`
---@param action function
---@param ... any
function judge.or_not_run(t, name, claim, action, ...)
  local _, lack = quantities.if_present(action, ...)
  if lack then t:skip(name, ("It was not run: %s."):format(lack), claim, true) end
end

---Makes the checks of one criterion.
---@param t Study
---@param criterion Criterion
---@param runs Run[]
---@param labels table<Run, string>
---@param id string? of its claim
---@return boolean whether it had runs to judge
function judge.criterion(t, criterion, runs, labels, id)
  if criterion.judge then
    local chosen = claims.selected(criterion.runs, runs)
    judge.or_not_run(t, criterion.name or ("the claim %s"):format(id), nil,
      quantities.reading, chosen, criterion.judge, t, chosen)
    return true
  end
  local found = subjects(criterion, runs)
  if criterion.per_family then
    found = util.map(families.of(claims.selected(criterion.runs, runs)), function(family)
      return { family = family, runs = family.runs, run = family.runs[#family.runs] }
    end)
  end
  for _, subject in ipairs(found) do
    if criterion.against then subject.other = t:run_like(subject.run, criterion.against) end
    local name = name_of(criterion, subject, labels)
    judge.or_not_run(t, name, nil, check, t, name, criterion, subject, runs)
  end
  return found[1] ~= nil
end

return judge
