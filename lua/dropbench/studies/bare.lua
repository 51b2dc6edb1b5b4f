-- A solver without the run loop, for studies of what that loop hides: threads, ranks, checkpoints
-- and the solver's own refusals.
local keys = require "dropbench.problem.keys"
local native = require "dropbench.native.solver"
local util = require "dropbench.base.util"

local bare = {}

---@param setup Setup with `cells`, `boundaries`, `initial`, and lists for the domain's corners
---@param p table<string, any> parameters
---@return table spec
function bare.spec(setup, p)
  local function first(list) return table.move(list, 1, p.dim, 1, {}) end
  local spec = util.merged(setup.fluids, {
    lower = first(setup.domain.lower), upper = first(setup.domain.upper), initial = setup.initial,
    cells = first(setup.cells), boundaries = first(setup.boundaries), gravity = setup.gravity,
  })
  for _, name in ipairs(keys.solver) do spec[name] = p[name] end
  return spec
end

---@param spec table
---@param how { ranks: integer?, time: number?, plan_only: boolean? }? how far to try it
---@return string why the solver refuses it, or "accepted"
function bare.refusal(spec, how)
  how = how or {}
  local accepted, reason = pcall(how.plan_only and native.plan or native.on_ranks, spec,
    how.ranks or 1, function(solver) return how.time and solver:advance { time = how.time } end)
  return accepted and "accepted" or tostring(reason)
end

---@param spec table
---@param goal table `time`, and perhaps `pause` and `max_steps`; empty for no step
---@return table the solver's status there
function bare.status(spec, goal)
  local solver <close> = native.new(spec)
  if goal.time then solver:advance(goal) end
  return solver:status()
end

---@param spec table
---@param goal table
---@param points number[][]
---@param variable string
---@return number[] its values, once the goal is reached
function bare.sample(spec, goal, points, variable)
  local solver <close> = native.new(spec)
  solver:advance(goal)
  return solver:sample(points, { variable })[variable]
end

---@param spec table
---@return { bytes: number, dofs: integer, ranks: integer } plan
---@return integer? bytes that a new solver holds, if the C library tells
function bare.memory(spec)
  local plan = native.plan(spec)
  collectgarbage()
  local before = native.allocated()
  local _ <close> = native.new(spec)
  collectgarbage()
  return plan, before > 0 and native.allocated() - before or nil
end

local PROGRESS = { "time", "dt", "steps", "troubled_mean", "troubled_max", "first_order_cells" }

---@param solver Solver
---@return string all that a run has found, to the bit
local function outcome(solver)
  local status, inflow = solver:status(), solver:integrals().inflow
  local words, numbers = { solver:digest() }, util.map(PROGRESS, function(name)
    return status[name]
  end)
  table.insert(numbers, status.scaled_cells or 0)
  table.insert(numbers, status.tvd_cells or 0)
  for _, name in ipairs(util.sorted_keys(inflow)) do table.insert(numbers, inflow[name]) end
  if status.breakdown then
    table.insert(words, status.breakdown.cause)
    util.extend(util.extend(numbers, { status.breakdown.time }), status.breakdown.position)
  end
  return table.concat(util.extend(words, util.map(numbers, util.number_text)), " ")
end

---Runs in legs. Each has its own solver, which goes on from a checkpoint of the last.
---@param spec table
---@param legs { threads: integer?, ranks: integer?, steps: integer }[] steps count from the start
---@return string outcome
---@return number time
function bare.in_legs(spec, legs)
  local path, found, status = os.tmpname(), nil, nil
  local _ <close> = setmetatable({}, { __close = function() os.remove(path) end })
  for i, leg in ipairs(legs) do
    local own = util.merged(spec, { threads = leg.threads or 1 })
    found = native.on_ranks(own, leg.ranks or 1, function(solver)
      if i > 1 then solver:read_checkpoint(path) end
      solver:advance { time = 1e9, max_steps = leg.steps }
      status = solver:status()
      if i < #legs and not status.breakdown then solver:write_checkpoint(path) end
      return outcome(solver)
    end)
    if status.breakdown then break end
  end
  return found, status.time
end

return bare
