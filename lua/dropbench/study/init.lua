-- What a study's function gets as `t`: runs, checks, tables, figures and notes, all of which go
-- into one record of the results document. docs/lua-api.md describes it.
local captions = require "dropbench.problem.captions"
local checks = require "dropbench.study.checks"
local claims = require "dropbench.study.claims"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local figures = require "dropbench.study.figures"
local gaps = require "dropbench.study.gaps"
local judge = require "dropbench.study.claims.judge"
local models = require "dropbench.problem.models"
local number = require "dropbench.base.number"
local parameters = require "dropbench.problem.parameters"
local pins = require "dropbench.study.pins"
local quantities = require "dropbench.study.claims.quantities"
local run = require "dropbench.run"
local summaries = require "dropbench.study.summaries"
local util = require "dropbench.base.util"
local views = require "dropbench.study.claims.views"

local study = { WHOLE_RUNS = "its runs are not cut short" }

local COMPARED_SERIES = { "curl_l1", "curl_l2", "kinetic_energy", "surface_energy", "troubled" }

---@class StudyRecord
---@field name string?
---@field title string
---@field reduced string?
---@field not_run string?
---@field runs table[]
---@field checks Check[]
---@field tables ReportTable[]
---@field figures table[]
---@field notes string[]
---@field pins Pin[]
---@field lacks string[]? its runs that have no record, by their keys
---@field not_kept string? why some of its runs cannot be reused

---@class Study
---@field tier string?
---@field reduced boolean
---@field parameters table<string, any> the case's defaults
---@field package runner Runner
---@field package record StudyRecord
---@field package announce fun(check: Check)|false
---@field package seen table<Run, boolean>
---@field package made { problem: Problem, run: Run, watch: Watch? }[]
---@field package rules table[]|false what to pin of each run, if not the usual
---@field package judging { claim: Claim, made: table<string, Check> }|false within t:judge
---@field package partly boolean it can go on without the runs that have no record
---@field package distinct fun(name: string): string
local Study = {}

local function index(_, name)
  return Study[name] or failure.unknown("method of a study:", name, util.sorted_keys(Study))
end

---What an observer that holds `t` can learn from it, or change in it.
---@param t Study
---@return table
local function fingerprint(t)
  local record = t.record
  return { t.tier, util.merged(t.parameters), #record.checks, #record.tables, #record.figures,
    #record.notes, #record.pins, #record.runs }
end

---@return string[] the names of a study's methods
function study.methods() return util.sorted_keys(Study) end

---@param runner Runner
---@param record table gets the lists of a StudyRecord
---@param tier string?
---@param announce fun(check: Check)? called after each check
---@return Study
function study.new(runner, record, tier, announce)
  for _, list in ipairs { "runs", "checks", "tables", "figures", "notes", "pins" } do
    record[list] = record[list] or {}
  end
  local declared = models.declared(runner.case.parameters)
  return setmetatable({
    runner = runner, record = record, announce = announce or false, seen = {}, tier = tier or false,
    parameters = parameters.guarded(declared, parameters.complete(declared, {})),
    made = {}, rules = false, judging = false, reduced = record.reduced ~= nil,
    partly = false, distinct = util.numbering(),
  }, { __index = index, __fingerprint = fingerprint })
end

---@param runs Run|Run[]
---@return Run[]
local function run_list(runs)
  local list = util.as_list(runs)
  for i = 1, math.max(util.length(list), 1) do
    if not run.is_run(list[i]) then failure.input("expected runs, from t:run or t:sweep") end
  end
  return list
end

---Warns and makes a note, once in a study.
---@param self Study
---@param caution string?
local function warn(self, caution)
  if caution and not util.index_of(self.record.notes, caution .. ".") then
    table.insert(self.record.notes, caution .. ".")
    failure.warn("%s/%s: %s", self.runner.case.name, self.record.name, caution)
  end
end

---Warns of runs that are compared although they ended at different times.
---@param self Study
---@param runs Run[]
---@return Run[] runs
local function compared(self, runs)
  warn(self, families.uneven_ends(runs))
  return runs
end

---Lists a run among the study's, unless it is there.
---@param t Study
---@param result Run
---@param problem Problem
---@param watch Watch?
function study.add_run(t, result, problem, watch)
  if t.seen[result] then return end
  t.seen[result] = true
  table.insert(t.made, { problem = problem, run = result, watch = watch })
  if run.is_absent(result) then
    t.record.lacks = util.extend(t.record.lacks or {}, { problem.label })
    return
  end
  table.insert(t.record.runs, t.runner:record(result))
  for _, text in ipairs(run.warnings(result)) do
    table.insert(t.record.notes, ("Warning for %s: %s."):format(problem.label, text))
  end
  t.record.not_kept = t.record.not_kept or (t.runner.origins[result] or {}).not_kept
end

---@param choices table a value or a list of values by parameter; or a list of such tables
---@param watch Watch?
---@return Run[]
function Study:sweep(choices, watch)
  gaps.made = self.made
  local problems = self.runner:prepare(choices)
  local runs = self.runner:compute(problems, watch or {}, function(result, problem)
    study.add_run(self, result, problem, watch)
  end)
  if not self.partly then quantities.require_runs(runs) end
  return runs
end

---@param t Study
---@param given table<string, any>
---@return Problem that a run with these parameters would solve
function study.problem(t, given) return t.runner:prepare(given)[1] end

---Performs a study that has `runs`, run by run: those without a record leave skips.
---@param t Study
---@param case Case
---@param definition StudyDefinition
---@param more (fun(t: Study, runs: Run[]))? what it does besides, which needs all its runs
function study.of_runs(t, case, definition, more)
  t.partly = true
  local name = definition.name
  local runs = t:sweep(views.sweep(claims.for_study(case, name), definition, t.parameters))
  t:judge(runs)
  t.partly = false
  if not more then return end
  local own = util.filter(case.claims, function(claim) return claims.is_in(claim, name) end)
  judge.or_not_run(t, "the checks of the study's function",
    util.map(own, function(claim) return claim.id end), quantities.reading, runs, more, t, runs)
end

---@param given table<string, any>?
---@param watch Watch?
---@return Run
function Study:run(given, watch)
  if type(given or {}) ~= "table" then failure.input("t:run needs a table of parameters") end
  local case = self.runner.case
  return self:sweep({ models.read(case.parameters, given or {}, models.folder(case)) }, watch)[1]
end

---A run as one of this study's, with some other parameters.
---@param like Run
---@param changes table<string, any>
---@return Run
function Study:run_like(like, changes)
  local made = util.find(self.made, function(each) return each.run == like end)
    or failure.input("t:run_like needs a run of this study")
  local case, scripted = self.runner.case, made.problem.scripted
  local given = models.loaded(case.parameters, changes, models.folder(case))
  if given.model == nil and made.problem.given.model then
    given.model = scripted and scripted.model or like.parameters.model
  end
  for name in pairs(models.declared(case.parameters, given.model)) do
    if given[name] == nil and name ~= "model" and made.problem.given[name] ~= nil then
      given[name] = like.parameters[name]
    end
  end
  return self:run(given, made.watch)
end

---A value that is missing or not finite is left out, and so fails against a baseline that has it.
---@param self Study
---@param name string
---@param value any
---@param tolerance Tolerance
local function add_pin(self, name, value, tolerance)
  name = self.distinct(name)
  if util.is_finite(value) then
    table.insert(self.record.pins, util.merged(tolerance, { name = name, value = value }))
  end
end

---Holds a quantity to its value in the baseline.
---@param name string
---@param value number?
---@param tolerance Tolerance
function Study:pin(name, value, tolerance)
  if type(name) ~= "string" or value ~= nil and type(value) ~= "number" then
    failure.input("t:pin needs a name, a number and a tolerance")
  end
  pins.check_tolerance(tolerance, self.runner.case.shipped)
  add_pin(self, name, value, tolerance)
end

---Pins these results of each of the study's runs, in place of the usual ones.
---@param names string[] fields of a run, or errors as "alpha1 L2"
---@param tolerance Tolerance with no names, only a reason
function Study:pin_runs(names, tolerance)
  if type(names) ~= "table" or #util.filter(names, function(name) return type(name) == "string" end)
    ~= #util.sorted_keys(names) then
    failure.input("t:pin_runs needs a list of names")
  end
  tolerance = #names == 0 and util.merged({ within = 0 }, tolerance) or tolerance
  pins.check_tolerance(tolerance, self.runner.case.shipped)
  self.rules = self.rules or {}
  table.insert(self.rules, { names = names, tolerance = tolerance })
end

---A study's criteria are for whole runs. The user's max_steps may have ended them sooner than the
---case would, and the user's t_end before their first step.
---@param t Study
---@return string? how, if so
local function cut_short(t)
  local case, short, unmoved = t.runner.case, 0, 0
  local limit, t_end = (case.changed or {}).max_steps, (case.changed or {}).t_end
  local own = limit and case.own_parameters.max_steps.default
  if type(own) == "number" and own < limit then limit = nil end
  for _, made in ipairs((limit or t_end) and t.made or {}) do
    local result, p = made.run, made.run.parameters
    if limit and p.max_steps == limit and result.status == "finished" and result.time < p.t_end then
      short = short + 1
    elseif p.t_end == t_end and t_end == made.problem.spec.t_start then
      unmoved = unmoved + 1
    end
  end
  local runs = number.count(#t.made, "run")
  return short > 0 and ("max_steps=%d ended %d of %s before t_end"):format(limit, short, runs)
    or unmoved > 0 and ("t_end=%g left %d of %s without a step"):format(t_end, unmoved, runs) or nil
end

---@param t Study
---@param check Check
local function record_check(t, check)
  table.insert(t.record.checks, check)
  if t.announce then t.announce(check) end
end

---@param t Study
local function fail_if_cut_short(t)
  local how = cut_short(t)
  if not how then return end
  compared(t, util.map(t.made, function(made) return made.run end))
  warn(t, how .. ", so the checks do not show what they claim")
  record_check(t, { name = study.WHOLE_RUNS, verdict = "fail", measured = how,
    reason = "The study's criteria are for whole runs." })
end

---A claim that names a study must not be left without a check there, unless something has failed.
---@param t Study
local function require_claimed_checks(t)
  local case, checked = t.runner.case, {}
  for _, check in ipairs(t.record.checks) do
    if check.verdict == "fail" or next(case.changed or {}) then return end
    for _, id in ipairs(check.claims or {}) do checked[id] = true end
  end
  for _, claim in ipairs(case.claims) do
    if claims.is_in(claim, t.record.name) and not (claim.in_all or checked[claim.id]) then
      failure.input("the claim %s names this study, which makes no check of it", claim.id)
    end
  end
end

---Pins the results of the runs, once the study has made them all.
---@param t Study
function study.finish(t)
  local found, finished = {}, false
  t.made = util.filter(t.made, function(made) return not run.is_absent(made.run) end)
  for _, made in ipairs(t.made) do
    finished = finished or not made.run.breakdown
    pins.of_run(made.problem, made.run, t.rules or nil, function(name, value, tolerance, source)
      add_pin(t, name, value, tolerance)
      found[source] = true
    end)
  end
  local is_whole = not (t.record.lacks
    or util.any(t.made, function(made) return run.is_partial(made.run) end))
  for _, rule in ipairs(finished and is_whole and t.rules or {}) do
    for _, name in ipairs(rule.names) do
      if not found[name] then failure.input("t:pin_runs: no run has the result '%s'", name) end
    end
  end
  t.record.pinning = finished and pins.description(t.rules or nil) or nil
  fail_if_cut_short(t)
  if t.tier then require_claimed_checks(t) end
  views.mark_named(t.runner.case, t.record.name, t.record.figures)
end

---Claims may share a criterion. Its checks are then made once, and count for each.
---@param judging { claim: Claim, made: table<string, Check> }
---@param check Check
---@return Check? the same check, if an earlier claim has made it
local function shared_with_earlier(judging, check)
  local key = table.concat({ check.name, check.verdict, check.measured or "",
    check.expected or "" }, "\n")
  local earlier, id = judging.made[key], judging.claim.id
  if earlier and not util.index_of(earlier.claims, id) then
    table.insert(earlier.claims, id)
    return earlier
  end
  judging.made[key], check.claims = check, { id }
end

---@param self Study
---@param check Check
---@param grounds { reason: string?, pin: Tolerance? }
---@return boolean passed
local function add_check(self, check, grounds)
  if self.runner.case.shipped and not grounds.reason then
    failure.input("the check '%s' of a shipped case must state its reason", check.name)
  end
  if self.runner.case.shipped and type(grounds.deviation) == "string" then
    failure.input("the deviation of '%s' in a shipped case must have a band", check.name)
  end
  if self.judging and shared_with_earlier(self.judging, check) then
    return check.verdict == "pass"
  end
  for _, id in ipairs(util.as_list(grounds.claim or {})) do
    check.claims = util.extend(check.claims or {}, { claims.find(self.runner.case, id).id })
  end
  if grounds.pin then self:pin(check.name, check.value, grounds.pin) end
  local passed = check.verdict == "pass"
  if (passed or check.verdict == "deviation") and cut_short(self) then
    check.verdict, check.reason = "skip", "Not judged: a run was cut short."
  end
  record_check(self, check)
  return passed
end

---@param self Study
---@param criteria table
---@return table the same, with NaN for a bound that is missing, over what its claim gives
local function as_written(self, criteria)
  criteria = gaps.criteria(criteria, self.made, function(caution) warn(self, caution) end)
  local id = type(criteria) == "table" and type(criteria.claim) == "string" and criteria.claim
  return id and claims.with_band(claims.find(self.runner.case, id), criteria) or criteria
end

---@param name string
---@param value number|number[]
---@param criteria table
---@return boolean passed
function Study:expect(name, value, criteria)
  criteria = as_written(self, criteria)
  return add_check(self, checks.measurement(name, gaps.list(value, self.made), criteria), criteria)
end

---@param name string
---@param holds boolean
---@param statement table?
---@return boolean passed
function Study:check(name, holds, statement)
  return add_check(self, checks.statement(name, holds, statement or {}), statement or {})
end

---Checks the least-squares order of each family of runs that differ only in their mesh.
---@param runs Run[]
---@param variable string
---@param norm string
---@param criteria table
---@return boolean passed
function Study:order(runs, variable, norm, criteria)
  local passed = true
  criteria = as_written(self, criteria)
  for _, family in ipairs(families.of(run_list(runs))) do
    local order, obstacle = family:fit(variable, norm)
    local check = checks.measurement(("%s: order of %s in %s"):format(family.label,
      captions.symbol(variable), captions.symbol(norm)), order, criteria)
    if not order then check.measured = "no order: " .. obstacle end
    passed = add_check(self, check, criteria) and passed
  end
  return passed
end

---Checks that each run reached its t_end.
---@param runs Run|Run[]
---@param grounds { reason: string?, deviation: string? }?
---@return boolean passed
function Study:finishes(runs, grounds)
  runs = run_list(runs)
  local passed = true
  for i, label in ipairs(families.labels(runs)) do
    local result = runs[i]
    local reached = not result.breakdown and result.time == result.parameters.t_end
    passed = self:check(label .. ": runs to the end", reached, util.merged({
      measured = result.breakdown and captions.breakdown(result.breakdown)
        or captions.time(result.time),
      expected = captions.time(result.parameters.t_end), reason = "The run must not break down.",
    }, grounds)) and passed
  end
  return passed
end

---@param name string
---@param reason string
---@param claim string|string[]|nil
---@param not_run boolean? it would have been decided, but for what the records lack
function Study:skip(name, reason, claim, not_run)
  if type(name) ~= "string" or type(reason) ~= "string" then
    failure.input("t:skip needs a name and a reason")
  end
  local check = { name = name, verdict = "skip", reason = reason, not_run = not_run }
  add_check(self, check, { reason = reason, claim = claim })
end

---Applies the case's records to these runs: the claims and figures of this study, the pins of the
---quantities, and their table.
---@param runs Run|Run[]
function Study:judge(runs)
  runs = run_list(runs)
  local name, made = self.record.name, {}
  local case = claims.for_study(self.runner.case, name)
  local labels = quantities.labels(case, runs)
  for _, claim in ipairs(case.claims) do
    for _, criterion in ipairs(claims.is_in(claim, name) and claim.criteria or {}) do
      self.judging = { claim = claim, made = made }
      local ok, result = failure.protect(judge.criterion, self, criterion, runs, labels, claim.id)
      if not ok then
        result.message = result.located and result.message or claim.id .. ": " .. result.message
        error(result)
      elseif not (result or claim.studies[2] or next(case.changed or {})) then
        failure.input("%s: its only study lacks the runs for one of its tests", claim.id)
      end
    end
  end
  self.judging = false
  quantities.pin(self, case, runs)
  quantities.tabulate(self, case, name, runs)
  views.draw(self, case, name, runs, self.record.figures)
end

---@param text string a paragraph; line breaks and indentation do not count
function Study:note(text)
  if type(text) ~= "string" then failure.input("a note must be text, not a %s", type(text)) end
  table.insert(self.record.notes, util.paragraph(text))
end

---@param source ReportTable
function Study:table(source) table.insert(self.record.tables, summaries.tidied(source)) end

---@param figure table
function Study:figure(figure)
  figures.check(figure)
  local kind = figure.panels and "field" or "lines"
  table.insert(self.record.figures, util.merged({ kind = kind }, figure))
end

---@param runs Run[]
---@param variable string?
---@param options table?
function Study:table_convergence(runs, variable, options)
  self:table(summaries.convergence(compared(self, run_list(runs)), variable or "alpha1", options))
end

---@param runs Run[]
---@param variable string?
---@param norm string?
---@param options table?
function Study:plot_convergence(runs, variable, norm, options)
  runs = compared(self, run_list(runs))
  self:figure(figures.convergence(runs, variable or "alpha1", norm or "L2", options))
end

---@param runs Run[]
---@param variable string?
---@param norm string?
---@param options table?
function Study:plot_cost(runs, variable, norm, options)
  runs = compared(self, run_list(runs))
  self:figure(figures.cost(runs, variable or "alpha1", norm or "L2", options))
end

---@param runs Run|Run[]
---@param name string
---@param options table?
function Study:plot_series(runs, name, options)
  runs = run_list(runs)
  local _, lack = quantities.if_present(quantities.reading, runs, function()
    self:figure(figures.series(runs, name, options))
  end)
  if lack then self:note(("The series %s is not drawn: %s."):format(name, lack)) end
end

---@param cuts Cut|Cut[]
---@param options table?
function Study:plot_cuts(cuts, options) self:figure(figures.cuts(cuts, options)) end

---@param fields Field|Field[]
---@param options table?
function Study:plot_fields(fields, options) self:figure(figures.fields(fields, options)) end

---Plots those of the usual time series that every run has, and that are not zero throughout.
---@param runs Run|Run[]
function Study:plot_histories(runs)
  runs = run_list(runs)
  for _, name in ipairs(COMPARED_SERIES) do
    local everywhere, largest = true, 0
    for _, result in ipairs(runs) do
      local history = result.series and result.series[name]
      everywhere = everywhere and history ~= nil
      largest = util.max { largest, util.max(history or { 0 }) }
    end
    if everywhere and largest ~= 0 then self:plot_series(runs, name) end
  end
end

---One table of survival times, errors and cost, and the runs' time series overlaid.
---@param runs Run[]
---@param variable string? whose errors are shown
---@param options table? for the table
function Study:compare(runs, variable, options)
  self:table(summaries.comparison(compared(self, run_list(runs)), variable or "alpha1", options))
  self:plot_histories(runs)
end

failure.require_colon(Study, "t")

return study
