-- One run: solves a problem, and makes the record of it.
local failure = require "dropbench.failure"
local journey = require "dropbench.journey"
local json = require "dropbench.json"
local ranks = require "dropbench.ranks"
local series = require "dropbench.series"
local state = require "dropbench.state"
local system = require "dropbench.native.system"
local util = require "dropbench.util"

local run = {
  FORMAT = "dropbench-run", NORMS = { "L1", "L2", "Linf" }, landings = journey.landings,
}

-- The fields of a record that are not the case's to set in `measure`.
local RESERVED = {
  "format", "version", "case", "parameters", "cells", "domain", "status", "time", "steps", "dofs",
  "threads", "seconds", "step_seconds", "digest", "troubled_mean", "troubled_max",
  "first_order_cells", "breakdown", "errors", "series", "observations", "outputs", "error",
  "history",
}

-- Ours too, unless `measure` gives a result the same name.
local YIELDING = { "ranks", "cpu_seconds", "resumed", "bytes_per_step", "external" }

---@class Run
---@field case string
---@field parameters table<string, any>
---@field cells integer[]
---@field domain { lower: number[], upper: number[] }
---@field status "finished"|"breakdown"
---@field time number
---@field steps integer
---@field dofs integer
---@field step_seconds number
---@field errors table? of a finished run with an exact solution
---@field breakdown { time: number, position: number[], cause: string, errors: table? }?
---@field series table<string, number[]>?
---@field observations any[]? what the observer returned, in order of time
local Run = {}
Run.__index = Run

---One norm of one error. After a breakdown it is NaN, which passes no check.
---@param variable string
---@param norm "L1"|"L2"|"Linf"
---@return number
function Run:error(variable, norm)
  local errors = self.errors or self.breakdown and self.breakdown.errors
    or failure.input("%s has no exact solution to measure errors against", self.case)
  if not errors[variable] then failure.unknown("variable", variable, util.sorted_keys(errors)) end
  if not util.index_of(run.NORMS, norm) then failure.unknown("norm", norm, run.NORMS) end
  return self.breakdown and 0 / 0 or errors[variable][norm]
end

---One column of the time series.
---@param name string
---@return number[]
function Run:history(name)
  if not self.series then failure.input("the run has no time series: give it an 'interval'") end
  return self.series[name] or failure.unknown("series", name, series.names(self.series))
end

---@param value any
---@return boolean
function run.is_run(value) return getmetatable(value) == Run end

---A run from its fields, as when it comes from the store or from another solver.
---@param fields table
---@return Run
function run.new(fields)
  return setmetatable(util.merged({ format = run.FORMAT, version = 1 }, fields), Run)
end

---A run as it is stored, without its observations.
---@param result Run
---@return table
function run.record(result)
  local record = util.merged(result)
  record.observations = nil
  return record
end

---@param result Run
---@return string[] names of the results that the case's `measure` added
function run.measured(result)
  local names = {}
  for _, name in ipairs(util.sorted_keys(result)) do
    if not (util.index_of(RESERVED, name) or util.index_of(YIELDING, name)) then
      names[#names + 1] = name
    end
  end
  return names
end

---@param solver Solver
---@param problem Problem
---@return Run
local function summarise(solver, problem)
  local status, spec = solver:status(), problem.spec
  local result = run.new {
    case = problem.case.name, parameters = json.object(util.merged(problem.parameters)),
    cells = spec.cells, domain = { lower = spec.lower, upper = spec.upper },
    status = status.breakdown and "breakdown" or "finished", breakdown = status.breakdown,
    time = status.time, steps = status.steps, dofs = status.dofs, threads = status.threads,
    ranks = status.ranks,
    step_seconds = status.step_seconds, digest = solver:digest(),
    troubled_mean = status.troubled_mean, troubled_max = status.troubled_max,
    first_order_cells = status.first_order_cells,
  }
  if problem.solution then
    -- The errors of a run that stopped early must not be mistaken for those at t_end.
    local holder = result.breakdown or result
    holder.errors = failure.as_input(solver.errors, solver, problem.solution)
  end
  return result
end

---Adds the results of the case's `measure` to the run.
---@param result Run
---@param solver Solver
---@param problem Problem
local function measure(result, solver, problem)
  local final <close> = state.new(solver, problem)
  local measured = problem.case.measure(result, final) or {}
  if type(measured) ~= "table" then failure.input("measure must return a table of results") end
  for name, value in pairs(measured) do
    if type(name) ~= "string" or util.index_of(RESERVED, name) then
      failure.input("measure cannot name a result '%s'", tostring(name))
    end
    result[name] = value
  end
end

---@param problem Problem
---@param watch Watch
---@param label string for the progress line
---@param resume Resume?
---@return Run
function run.execute(problem, watch, label, resume)
  if problem.external then
    return require("dropbench.external").execute(problem, watch, label, resume)
  end
  local started, cpu_before = system.clock(), os.clock()
  local solver <close> = ranks.solver(problem)
  local cpu_to_start = (os.clock() - cpu_before) * solver:status().ranks
  local trip = journey.begin(solver, problem, watch, resume)
  local steps_before, bytes_before = solver:status().steps, solver:bytes_exchanged()
  trip:complete(label)

  local result, log = summarise(solver, problem), trip.log
  result.series, result.observations = log.series and log.series.columns, log.observations
  result.cpu_seconds = cpu_to_start + log.cpu_seconds
  result.resumed = log.resumed > 0 and log.resumed or nil
  if result.ranks > 1 and result.steps > steps_before then
    local bytes = solver:bytes_exchanged() - bytes_before
    result.bytes_per_step = bytes / (result.steps - steps_before)
  end
  if problem.case.measure then measure(result, solver, problem) end
  result.seconds = log.seconds + system.clock() - started
  return result
end

return run
