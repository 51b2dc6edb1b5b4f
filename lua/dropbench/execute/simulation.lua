-- Solves one problem, with our solver or another, and makes the record of the run.
local external = require "dropbench.score.external"
local failure = require "dropbench.base.failure"
local json = require "dropbench.base.json"
local loop = require "dropbench.run.loop"
local ranks = require "dropbench.run.ranks"
local run = require "dropbench.run"
local state = require "dropbench.run.state"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local simulation = {}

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
    first_order_cells = status.first_order_cells, scaled_cells = status.scaled_cells,
    tvd_cells = status.tvd_cells,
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
---@return string[] their names
local function measure(result, solver, problem)
  local final <close> = state.new(solver, problem)
  local measured = problem.case.measure(result, final) or {}
  if type(measured) ~= "table" then failure.input("measure must return a table of results") end
  for name, value in pairs(measured) do
    if not run.is_free(name) then
      failure.input("measure cannot name a result '%s'", tostring(name))
    end
    result[name] = value
  end
  return util.sorted_keys(measured)
end

---@param problem Problem
---@param watch Watch
---@param label string for the progress line
---@param resume Resume?
---@return Run
---@return string[]? measured the names that the case's `measure` gave, even those that are ours too
function simulation.execute(problem, watch, label, resume)
  if problem.external then return external.execute(problem, label, resume) end
  local started, cpu_before = system.clock(), os.clock()
  local solver <close> = ranks.solver(problem)
  local cpu_to_start = (os.clock() - cpu_before) * solver:status().ranks
  local trip = loop.begin(solver, problem, watch, resume)
  local steps_before, bytes_before = solver:status().steps, solver:bytes_exchanged()
  trip:complete(label)

  local result, log = summarise(solver, problem), trip.log
  result.series, result.observations = log.series and log.series.columns, log.observations
  result.cpu_seconds = cpu_to_start + log.cpu_seconds
  result.resumed = log.resumed > 0 and log.resumed or nil
  result.resumed_across = log.crossings
  result.warnings = next(log.warnings or {}) and log.warnings
  if result.ranks > 1 and result.steps > steps_before then
    local bytes = solver:bytes_exchanged() - bytes_before
    result.bytes_per_step = bytes / (result.steps - steps_before)
  end
  local measured = problem.case.measure and measure(result, solver, problem)
  result.seconds = log.seconds + system.clock() - started
  return result, measured
end

return simulation
