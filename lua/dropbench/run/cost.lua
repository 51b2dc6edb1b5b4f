-- What a run will cost on one core of the Zen 5 in docs/performance.md. Nothing here depends on
-- the machine or the build that asks, so that every shard of a job array gets the same answer.
local csv = require "dropbench.base.csv"
local failure = require "dropbench.base.failure"
local native = require "dropbench.native.solver"
local parameters = require "dropbench.problem.parameters"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local cost = {}

local BY_DIMENSION = { 0.4, 1, 2.7 }
local BY_LIMITER = { tvd = 2, weno = 3 } -- with a few per cent of the cells troubled
local WITH_CLEANING = 1.2
local SECONDS_OF_RUN, SECONDS_OF_NODE = 3e-3, 3e-6 -- to set it up and to measure its errors

local PROBE_CELLS = { 100, 40, 10 } -- along an axis, by dimension
local STEP_FACTORS = "/published/chiocchetti-step-factors.csv"
local LAYOUT = { "cells", "model", "scheme", "degree", "time_order", "picard", "limiter" }
local NOT_OF_THE_FLOW = {
  "scheme", "degree", "time_order", "flux", "predictor", "picard", "slope", "cfl", "cells", "t_end",
  "max_steps", "threads",
}

---Seconds for one node and step: a fit to the rows of `dropbench bench`.
---@param p table<string, any> a run's parameters
---@return number
function cost.of_node_step(p)
  local degree, nanoseconds = p.degree or 1, 84
  if p.scheme == "weno" then
    nanoseconds = 410 * ((degree + 1) / 3) ^ (p.dim + 1)
  elseif p.scheme ~= "tvd" then
    nanoseconds = (12 + 1.8 * (p.time_order or degree + 1) ^ 2) * (1 + 0.055 * (degree - 3))
  end
  return 1e-9 * nanoseconds * (BY_DIMENSION[p.dim] or 1) * (BY_LIMITER[p.limiter] or 1)
    * (p.ch and WITH_CLEANING or 1)
end

---@param spec table
---@return number
local function finest_width(spec)
  local finest = math.huge
  for axis, count in ipairs(spec.cells) do
    finest = math.min(finest, (spec.upper[axis] - spec.lower[axis]) / count)
  end
  return finest
end

---d λ of the step's rule, Δt = CFL k_N Δx/(d λ): from the initial state, on a coarse mesh of P0P0.
---@param spec table
---@return number
local function signal_rate(spec)
  local coarse = util.merged(spec, {
    cells = util.map(spec.cells, function(count)
      return count == 1 and 1 or PROBE_CELLS[spec.dim]
    end),
    scheme = "dg", degree = 0, time_order = 1, limiter = "none", cfl = 1, threads = 1,
    kappa = spec.kappa and 0,
  })
  local solver <close> = failure.as_input(native.new, coarse)
  return finest_width(coarse) / solver:status().dt
end

---@param problem Problem
---@param known table remembers what is slow to find
---@return number
local function first_step(problem, known)
  local spec, flow = problem.spec, util.merged(problem.parameters)
  for _, name in ipairs(NOT_OF_THE_FLOW) do flow[name] = nil end
  flow = parameters.text(flow)
  known[flow] = known[flow] or signal_rate(spec)
  known.factors = known.factors or csv.read(system.paths().reference .. STEP_FACTORS)
  local factor = known.factors[spec.scheme == "dg" and spec.degree + 1 or 1].factor
  return spec.cfl / math.max(known[flow] / (factor * finest_width(spec)), spec.kappa or 0)
end

---@class Estimate
---@field dofs integer
---@field bytes number
---@field steps number if the run keeps its first step and reaches its end
---@field seconds number

---@param problem Problem
---@param known table empty at first, and then the same for other problems of the case
---@return Estimate
function cost.estimate(problem, known)
  local spec, p = problem.spec, problem.parameters
  local layout = parameters.text(spec, LAYOUT) .. (problem.scripted and problem.scripted.code or "")
  known[layout] = known[layout] or failure.as_input(native.plan, spec)
  local plan = known[layout]
  local steps = math.min((p.t_end - spec.t_start) / first_step(problem, known),
    p.max_steps or math.huge)
  return { dofs = plan.dofs, bytes = plan.bytes, steps = steps,
    seconds = SECONDS_OF_RUN + plan.dofs * (steps * cost.of_node_step(p) + SECONDS_OF_NODE) }
end

---A number that grows with a run's cost, to tell which of a sweep should start first.
---@param problem Problem
---@return number
function cost.rank(problem)
  local p, spec = problem.parameters, problem.spec
  local nodes = p.scheme == "dg" and p.degree + 1 or 1
  local work = cost.of_node_step(p) * (p.t_end - spec.t_start) * nodes ^ 2 / finest_width(spec)
  for _, count in ipairs(spec.cells) do work = work * count * nodes end
  return work
end

return cost
