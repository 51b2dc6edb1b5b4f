-- Time series of a run's integrals. A sample is taken after the first step that passes each
-- multiple of the interval, so that sampling never changes the steps.
local util = require "dropbench.base.util"

local series = {}

local AXES = { "x", "y", "z" }
local PREFIXES = { totals = "total_", inflow = "inflow_", minimum = "min_", maximum = "max_" }
local LEADING = { "time", "steps", "kinetic_energy", "surface_energy", "curl_l1", "curl_l2" }

---@class SeriesLog plain data, from which a monitor can go on
---@field columns table<string, number[]>
---@field due number the time of the next sample
---@field first table the integrals at the start
---@field steps integer at the last sample

---@class Monitor
---@field log SeriesLog
---@field package solver Solver
---@field package spec table
---@field package interval number
local Monitor = {}
Monitor.__index = Monitor

---Records the present state, unless that is the last one recorded.
function Monitor:sample()
  local status, log = self.solver:status(), self.log
  if status.steps == log.steps then return end
  local integrals = self.solver:integrals()
  log.steps, log.first = status.steps, log.first or integrals
  local passed = (status.time - self.spec.t_start) // self.interval
  log.due = math.min(self.spec.t_start + (passed + 1) * self.interval, status.time + self.interval)

  local row = {
    time = status.time, steps = status.steps, troubled = status.troubled,
    first_order_cells = status.first_order_cells, scaled_cells = status.scaled_cells,
    tvd_cells = status.tvd_cells,
    kinetic_energy = integrals.kinetic_energy, surface_energy = integrals.surface_energy,
    grad_b_l1 = integrals.grad_b_l1, grad_b_l2 = integrals.grad_b_l2,
  }
  -- As in the paper, each curl norm is divided by the same norm of ∇b at the start.
  if log.first.grad_b_l1 > 0 then
    row.curl_l1 = integrals.curl_l1 / log.first.grad_b_l1
    row.curl_l2 = integrals.curl_l2 / log.first.grad_b_l2
  end
  for group, prefix in pairs(PREFIXES) do
    for name, value in pairs(integrals[group]) do row[prefix .. name] = value end
  end
  for axis = 1, self.spec.dim do
    row["centroid_" .. AXES[axis]] = integrals.centroid[axis]
    row["spread_" .. AXES[axis]] = integrals.spread[axis]
  end
  for name, value in pairs(row) do
    log.columns[name] = log.columns[name] or {}
    table.insert(log.columns[name], value)
  end
end

---Starts a series with a sample of the initial state, or goes on with one.
---@param solver Solver
---@param spec table
---@param interval number
---@param log SeriesLog?
---@return Monitor
function series.monitor(solver, spec, interval, log)
  local monitor = setmetatable({
    solver = solver, spec = spec, interval = interval, log = log or { columns = {} },
  }, Monitor)
  if not log then monitor:sample() end
  return monitor
end

---@param columns table<string, number[]>
---@return string[] names, the most used first
function series.names(columns)
  local names = {}
  for _, name in ipairs(util.extend(util.merged(LEADING), util.sorted_keys(columns))) do
    if columns[name] and not util.index_of(names, name) then names[#names + 1] = name end
  end
  return names
end

return series
