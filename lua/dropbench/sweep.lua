-- Sweeps: every combination of some parameters' values, each distinct run computed once.
local failure = require "dropbench.failure"
local keys = require "dropbench.keys"
local parameters = require "dropbench.parameters"
local problem = require "dropbench.problem"
local run = require "dropbench.run"
local util = require "dropbench.util"
local values = require "dropbench.values"

local sweep = {}

local MAX_COMBINATIONS = 10000
local DEFAULT_SAMPLES = 100

---Every combination of the choices. Cells vary fastest.
---@param declared table<string, Parameter>
---@param choices table<string, any> a value, or a list of values, by parameter
---@return table<string, any>[]
local function product(declared, choices)
  if type(choices) ~= "table" then failure.input("a sweep needs a table of parameters") end
  local names = keys.ordered(choices)
  if choices.cells then table.insert(names, table.remove(names, util.index_of(names, "cells"))) end
  local combinations = { {} }
  for _, name in ipairs(names) do
    local is_list = parameters.find(declared, name).type == "list"
    local options = is_list and { choices[name] } or util.as_list(choices[name])
    if #options == 0 then failure.input("%s has no values to sweep over", name) end
    if #combinations * #options > MAX_COMBINATIONS then
      failure.input("a sweep can have at most %d combinations", MAX_COMBINATIONS)
    end
    local longer = {}
    for _, combination in ipairs(combinations) do
      for _, option in ipairs(options) do
        longer[#longer + 1] = util.merged(combination, { [name] = option })
      end
    end
    combinations = longer
  end
  return combinations
end

---The resolved parameters of each distinct run. A parameter that does not apply to a combination
---is dropped from it, so combinations that differ only there are one run.
---@param declared table<string, Parameter>
---@param blocks table<string, any>[] each with a value, or a list of values, by parameter
---@return table<string, any>[]
function sweep.combinations(declared, blocks)
  local distinct, seen = {}, {}
  for _, choices in ipairs(blocks) do
    for _, combination in ipairs(product(declared, choices)) do
      local resolved = parameters.resolve(declared, combination)
      local identity = parameters.text(resolved)
      if not seen[identity] then seen[identity], distinct[#distinct + 1] = true, resolved end
    end
  end
  return distinct
end

---@class Runner runs one case, and remembers what it has computed
---@field case Case
---@field package with_series boolean
---@field package done table<string, { watch: Watch, run: Run }[]>
---@field package overruled table<string, boolean> changed defaults that a study set for itself
local Runner = {}
Runner.__index = Runner

---@param case Case
---@param with_series boolean? sample a time series even of a run that has no `interval`
---@return Runner
function sweep.runner(case, with_series)
  return setmetatable({ case = case, with_series = with_series, done = {}, overruled = {} }, Runner)
end

---A run is computed again only for an observer that has not seen it.
---@param self Runner
---@param prepared Problem
---@param watch Watch
---@param label string
---@return Run
local function compute_once(self, prepared, watch, label)
  local identity = parameters.text(prepared.parameters) .. " "
    .. values.text(run.landings(prepared, watch))
  self.done[identity] = self.done[identity] or {}
  for _, earlier in ipairs(self.done[identity]) do
    local same_times = values.text(earlier.watch.at) == values.text(watch.at)
    if not watch.observe or (earlier.watch.observe == watch.observe and same_times) then
      return earlier.run
    end
  end
  local result = run.execute(prepared, watch, label)
  table.insert(self.done[identity], { watch = util.merged(watch), run = result })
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
  local sets = sweep.combinations(self.case.parameters, blocks)
  local given = util.merged(table.unpack(blocks))
  local problems = util.map(sets, function(p)
    local prepared = problem.new(self.case, p, given)
    if self.with_series and not p.interval then
      prepared.interval = (p.t_end - prepared.spec.t_start) / DEFAULT_SAMPLES
    end
    prepared.label = next(given) and parameters.text(p, keys.ordered(given)) or self.case.name
    return prepared
  end)
  parameters.warn_unused(self.case.parameters, given, sets)
  for name in pairs(self.case.changed or {}) do
    if given[name] ~= nil and not self.overruled[name] then
      self.overruled[name] = true
      failure.warn("a study of %s sets %s itself, and keeps its own values", self.case.name, name)
    end
  end
  return problems
end

---Runs each problem; a breakdown ends only its run.
---@param problems Problem[]
---@param watch Watch
---@param finished fun(run: Run)? called after each run
---@return Run[]
function Runner:compute(problems, watch, finished)
  failure.check_fields("the observer", watch, { observe = "function?", at = "table?" })
  for _, prepared in ipairs(problems) do
    problem.times_within("'at'", watch.at or {}, prepared.spec.t_start, prepared.parameters.t_end)
  end
  local runs = {}
  for i, prepared in ipairs(problems) do
    local count = #problems > 1 and ("run %d of %d: "):format(i, #problems) or ""
    runs[i] = compute_once(self, prepared, watch, count .. prepared.label)
    if finished then finished(runs[i]) end
  end
  return runs
end

return sweep
