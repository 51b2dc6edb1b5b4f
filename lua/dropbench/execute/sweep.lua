-- Makes the runs of sweeps, in turn or side by side.
local combinations = require "dropbench.problem.combinations"
local cost = require "dropbench.run.cost"
local failure = require "dropbench.base.failure"
local jobs = require "dropbench.execute.jobs"
local keys = require "dropbench.problem.keys"
local models = require "dropbench.problem.models"
local packing = require "dropbench.base.packing"
local parameters = require "dropbench.problem.parameters"
local problem = require "dropbench.problem"
local reuse = require "dropbench.execute.reuse"
local run = require "dropbench.run"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"

local sweep = {}

local DEFAULT_SAMPLES = 100

---@class Runner runs one case
---@field case Case
---@field origins table<Run, Origin>
---@field any_size boolean? accept runs that need more memory than this machine has
---@field keeper Keeper|Source
---@field package with_series boolean
---@field package overruled table<string, boolean> changed defaults that a study set for itself
local Runner = {}
Runner.__index = Runner

---@param case Case
---@param with_series boolean? sample a time series even of a run that has no `interval`
---@param keeper Keeper? makes the runs, or finds them in the store
---@return Runner
function sweep.runner(case, with_series, keeper)
  return setmetatable({
    case = case, with_series = with_series, keeper = keeper or reuse.keeper(nil, {}),
    overruled = {}, origins = {},
  }, Runner)
end

---@param self Runner
---@param prepared Problem
---@param watch Watch
---@param label string
---@return Run
local function obtain(self, prepared, watch, label)
  local result, origin = self.keeper:execute(prepared, watch, label)
  self.origins[result] = origin
  return result
end

---Checks every combination, so that none is refused after others have run for hours.
---@param choices table a value or a list of values by parameter; or a list of such tables
---@return Problem[]
function Runner:prepare(choices)
  if type(choices) ~= "table" then failure.input("a sweep needs a table of parameters") end
  local blocks = type(choices[1]) == "table" and choices or { choices }
  if blocks == choices and #util.sorted_keys(choices) ~= #choices then
    failure.input("a sweep takes parameters, or a list of tables of them, but not both")
  end
  local declared, folder = self.case.parameters, models.folder(self.case)
  blocks = util.map(failure.check_list("the sweep", blocks), function(block)
    return type(block) ~= "table" and block or models.loaded(declared, block, folder)
  end)
  local sets, scripted = combinations.of(declared, blocks)
  local given = util.merged(table.unpack(blocks))
  local _ <close> = self.case.inputs and tracing.record(self.case.inputs)
  local problems = util.map(sets, function(p)
    local prepared = problem.new(self.case, p, given, self.any_size, scripted[p.model_name])
    declared = util.merged(prepared.declared, declared)
    prepared.given, prepared.compares_threads = given, given.threads ~= nil
    if self.with_series and not p.interval then
      prepared.interval = (p.t_end - prepared.spec.t_start) / DEFAULT_SAMPLES
    end
    prepared.label = next(given) and parameters.text(p, keys.ordered(given)) or self.case.name
    return prepared
  end)
  parameters.warn_unused(declared, given, sets)
  for name in pairs(self.case.changed or {}) do
    if given[name] ~= nil and not self.overruled[name] then
      self.overruled[name] = true
      failure.warn("a study of %s sets %s itself, and keeps its own values", self.case.name, name)
    end
  end
  return problems
end

---@param problems Problem[]
---@param i integer
---@return string
local function progress_label(problems, i)
  return (#problems > 1 and ("run %d of %d: "):format(i, #problems) or "") .. problems[i].label
end

---Runs each problem; a breakdown ends only its run.
---@param problems Problem[]
---@param watch Watch
---@param finished fun(run: Run, problem: Problem)? called after each run
---@return Run[]
function Runner:compute(problems, watch, finished)
  failure.check_fields("the observer", watch,
    { observe = "function?", at = "table?", samples = "string?" })
  for _, prepared in ipairs(problems) do
    problem.times_within("'at'", watch.at or {}, prepared.spec.t_start, prepared.parameters.t_end)
  end
  local runs = {}
  for i, prepared in ipairs(problems) do
    runs[i] = obtain(self, prepared, watch, progress_label(problems, i))
    if finished then finished(runs[i], prepared) end
  end
  return runs
end

---As `compute`, with `count` runs at a time. A run that changes the script's variables may change
---those after it, so from the first such run on they are made again, in turn.
---@param problems Problem[]
---@param watch Watch
---@param count integer
---@param finished fun(run: Run, problem: Problem) called in order of finishing
---@return Run[]
function Runner:compute_side_by_side(problems, watch, count, finished)
  local order, runs = {}, {}
  for i = 1, #problems do order[i] = i end
  local ranks = util.map(problems, cost.rank)
  table.sort(order, function(a, b) return ranks[a] > ranks[b] or ranks[a] == ranks[b] and a < b end)
  local function make(i)
    local _ <close> = self.keeper:begin(self.keeper.occasion, i - 1)
    return obtain(self, problems[i], watch, progress_label(problems, i))
  end
  jobs.run(order, count, {
    perform = function(i)
      local result = make(i)
      local answer = { fields = util.merged(result), origin = self.origins[result] }
      return not answer.origin.stateful and packing.pack(answer) and answer
    end,
    finished = function(i, answer, trouble)
      if trouble then failure.input("%s: %s", problems[i].label, trouble) end
      if not answer then return end
      runs[i] = run.new(answer.fields)
      self.origins[runs[i]] = answer.origin
      finished(runs[i], problems[i])
    end,
    check_stop = function() self.keeper:check_stop() end,
  })
  local in_turn = false
  for i = 1, #problems do
    in_turn = in_turn or not runs[i]
    if in_turn then runs[i] = make(i) end
  end
  return runs
end

---A run as a results document holds it.
---@param result Run
---@return table
function Runner:record(result)
  return util.merged(run.record(result), { reused = (self.origins[result] or {}).reused })
end

return sweep
