-- What studies read from a run's time series and observations.
local util = require "dropbench.base.util"

local readings = {}

local LATE_SAMPLE = 1.001 -- a sample is taken up to one step after its time

---@param run Run
---@param name string of a time series
---@return number
function readings.last(run, name)
  local values = run:history(name)
  return values[#values]
end

---What the observer returned at the end of a run, or before its breakdown.
---@param run Run
---@return any
function readings.last_seen(run) return run.observations[#run.observations] end

---@param cut Cut
---@return number its largest error, over the range of the exact values
function readings.miss(cut)
  local misses = {}
  for i, value in ipairs(cut.values) do misses[i] = math.abs(value - cut.exact[i]) end
  return util.max(misses) / (util.max(cut.exact) - util.min(cut.exact))
end

---@param cut Cut
---@param which "values"|"exact"
---@param base number
---@return number their mean height above `base`, where the exact ones have 90% of their greatest
function readings.plateau(cut, which, base)
  local edge, inside = base + 0.9 * (util.max(cut.exact) - base), {}
  for i, exact in ipairs(cut.exact) do
    if exact > edge then inside[#inside + 1] = cut[which][i] end
  end
  return util.mean(inside) - base
end

---@param run Run
---@param name string
---@param from number
---@param to number
---@return number[] the samples between two times; none if the run ended before the second
function readings.between(run, name, from, to)
  local values, found = run:history(name), {}
  for i, time in ipairs(run.time >= to and run:history "time" or {}) do
    if time >= from and time <= LATE_SAMPLE * to then found[#found + 1] = values[i] end
  end
  return found
end

---@param run Run
---@param name string
---@param from number
---@param to number
---@return number the mean of those samples; NaN if there are none
function readings.mean(run, name, from, to)
  return util.mean(readings.between(run, name, from, to))
end

---@param run Run
---@param variable string conserved
---@return number[] at each sample, the change of its total less its inflow, over the first total
function readings.unaccounted(run, variable)
  local total, defects = run:history("total_" .. variable), {}
  for i, inflow in ipairs(run:history("inflow_" .. variable)) do
    defects[i] = math.abs(total[i] - total[1] - inflow) / total[1]
  end
  return defects
end

---The centre of mass moves at the total momentum over the total mass. Unlike a centroid, that
---holds when the fluid wraps round a periodic box.
---@param run Run
---@return number how far it has moved by the end
function readings.shift(run)
  local times, squares = run:history "time", 0
  local mass = readings.last(run, "total_alpha1rho1") + readings.last(run, "total_alpha2rho2")
  for axis = 1, #run.cells do
    local momentum, moved = run:history("total_rho" .. ("uvw"):sub(axis, axis)), 0
    for i = 2, #times do
      moved = moved + (times[i] - times[i - 1]) * (momentum[i - 1] + momentum[i]) / 2 / mass
    end
    squares = squares + moved ^ 2
  end
  return math.sqrt(squares)
end

---@param run Run
---@param name string
---@param time number
---@return number linear between the samples; NaN beyond them
function readings.at(run, name, time)
  local times, values = run:history "time", run:history(name)
  for i = 2, #times do
    if times[i - 1] <= time and time <= times[i] then
      local share = (time - times[i - 1]) / (times[i] - times[i - 1])
      return values[i - 1] + share * (values[i] - values[i - 1])
    end
  end
  return 0 / 0
end

return readings
