-- The run loop: takes one problem from its start to t_end, and returns the record of the run.
local failure = require "dropbench.failure"
local json = require "dropbench.json"
local progress = require "dropbench.progress"
local series = require "dropbench.series"
local state = require "dropbench.state"
local system = require "dropbench.native.system"
local util = require "dropbench.util"

local run = { FORMAT = "dropbench-run", NORMS = { "L1", "L2", "Linf" } }

-- The fields of a record that are not the case's to set in `measure`.
local RESERVED = {
  "format", "version", "case", "parameters", "cells", "domain", "status", "time", "steps", "dofs",
  "threads", "seconds", "step_seconds", "digest", "troubled_mean", "troubled_max",
  "first_order_cells", "breakdown", "errors", "series", "observations", "outputs", "error",
  "history",
}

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

---@class Watch
---@field observe (fun(state: State): any)?
---@field at number[]? when to observe; by default at the snapshots and in the final state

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
    if not util.index_of(RESERVED, name) then names[#names + 1] = name end
  end
  return names
end

---The times that the steps must land on, in order; the last is t_end.
---@param problem Problem
---@param watch Watch
---@return number[]
function run.landings(problem, watch)
  local set = { [problem.parameters.t_end] = true }
  for _, time in ipairs(util.extend(util.merged(problem.snapshots), watch.at or {})) do
    set[time] = true
  end
  local times = util.sorted_keys(set)
  table.sort(times)
  return times
end

---Steps to `target`, with pauses for the monitor and the progress line.
---@param solver userdata
---@param problem Problem
---@param target number
---@param monitor Monitor?
---@param line Progress
---@return boolean reached false after a breakdown, or at max_steps
local function advance(solver, problem, target, monitor, line)
  local p, t_start = problem.parameters, problem.spec.t_start
  local status = solver:status()
  while status.time < target do
    if status.breakdown or status.steps >= (p.max_steps or math.huge) then return false end
    -- An interval below the resolution of the time is due at every step.
    local every_step = monitor and monitor.due <= status.time
    failure.as_input(solver.advance, solver, {
      time = target, seconds = line.refresh,
      max_steps = every_step and status.steps + 1 or p.max_steps,
      pause = monitor and not every_step and monitor.due or nil,
    })
    status = solver:status()
    if monitor and status.time >= monitor.due then monitor:sample() end
    line:show(math.max((status.time - t_start) / (p.t_end - t_start),
      status.steps / (p.max_steps or math.huge)))
  end
  return not status.breakdown
end

---@param solver userdata
---@param problem Problem
---@return Run
local function summarise(solver, problem)
  local status, spec = solver:status(), problem.spec
  local result = run.new {
    case = problem.case.name, parameters = json.object(util.merged(problem.parameters)),
    cells = spec.cells, domain = { lower = spec.lower, upper = spec.upper },
    status = status.breakdown and "breakdown" or "finished", breakdown = status.breakdown,
    time = status.time, steps = status.steps, dofs = status.dofs, threads = status.threads,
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
---@param solver userdata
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
---@return Run
function run.execute(problem, watch, label)
  if problem.external then return require("dropbench.external").execute(problem, watch, label) end
  local started = system.clock()
  local solver <close> = failure.as_input(require("dropbench.native.solver").new, problem.spec)
  local line <close> = progress.start(label)
  local interval = problem.interval
  local monitor = interval > 0 and series.monitor(solver, problem.spec, interval) or nil

  local observations, observed_at = {}, nil
  local function observe()
    local now <close> = state.new(solver, problem)
    if watch.observe and now.time ~= observed_at then
      observed_at = now.time
      observations[#observations + 1] = watch.observe(now)
    end
  end

  for _, time in ipairs(run.landings(problem, watch)) do
    if not advance(solver, problem, time, monitor, line) then break end
    if not watch.at or util.index_of(watch.at, time) then observe() end
  end
  if not watch.at then observe() end
  if monitor then monitor:sample() end

  local result = summarise(solver, problem)
  result.series, result.observations = monitor and monitor.columns, observations
  if problem.case.measure then measure(result, solver, problem) end
  result.seconds = system.clock() - started
  return result
end

return run
