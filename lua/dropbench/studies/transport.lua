-- What studies measure of a droplet that should be carried along unchanged.
local captions = require "dropbench.problem.captions"
local readings = require "dropbench.studies.readings"
local util = require "dropbench.base.util"
local variants = require "dropbench.studies.variants"

local transport = {}

local TOTALS = { "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhoE" }

---∫|α1 − exact| over the size of the interface is the mean distance between the two interfaces.
---@param run Run with the parameters `radius` and `k_eps`
---@return number that distance in units of the thickness ε; NaN after a breakdown
local function distance(run)
  local p = run.parameters
  local interface = p.dim == 3 and 4 * math.pi * p.radius ^ 2 or 2 * math.pi * p.radius
  return run:error("alpha1", "L1") / interface / (p.k_eps * p.radius)
end

---Inside and outside are the pixels where the exact pressure is within a tenth of its extreme. A
---mean over them averages out sound.
---@param run Run that has observed the field p
---@return number? the pressure inside less that outside, over the same of the exact solution
local function pressure_jump(run)
  if run.breakdown then return nil end
  local field = readings.last_seen(run).field.p
  local low, high = util.min(field.exact), util.max(field.exact)
  local function mean_near(level, values)
    local near = {}
    for i, p in ipairs(field.exact) do
      near[#near + 1] = math.abs(p - level) < 0.1 * (high - low) and values[i] or nil
    end
    return util.mean(near)
  end
  return (mean_near(high, field.values) - mean_near(low, field.values))
    / (mean_near(high, field.exact) - mean_near(low, field.exact))
end

---@param run Run
---@return number the largest relative change of a total of mass, momentum or energy
local function drift(run)
  return util.max(util.map(TOTALS, function(name)
    return math.abs(readings.last(run, "total_" .. name) / run:history("total_" .. name)[1] - 1)
  end))
end

---The quantities of such a droplet, for a case's `quantities`.
---@param cycle number the time in which it crosses its box
---@param lost number the distance, in ε, beyond which it counts as lost
---@return table<string, table>
function transport.quantities(cycle, lost)
  local function curl(run, from, to)
    return readings.mean(run, "curl_l1", from * cycle, to * cycle)
  end
  local function initial_curl(run) return run:history("curl_l1")[1] end
  return {
    cycles = { name = "cycles survived", format = "%.2f",
      of = function(run) return run.time / cycle end },
    unaided = { name = "cycles without the fall-back", format = "%.2f",
      of = function(run) return variants.time_unaided(run) / cycle end },
    distance = { name = "distance from the exact interface, over ε", of = distance },
    lost = { name = "loses the droplet", of = function(run)
      if run.breakdown then return true, captions.breakdown(run.breakdown) end
      return distance(run) > lost, ("%.3g ε"):format(distance(run))
    end },
    jump = { name = "pressure jump, over the exact one", format = "%.4f", of = pressure_jump },
    pressure_error = { name = "largest error of p, over Laplace's jump", of = function(run)
      return run:error("p", "Linf") * run.parameters.radius / run.parameters.sigma
    end },
    drift = { name = "drift of mass, momentum and energy", of = drift },
    first_curl = { name = "curl error in L1 over the first cycle",
      of = function(run) return curl(run, 0, 1) end },
    last_curl = { name = "last curl error in L1", format = "%.2e",
      of = function(run) return readings.last(run, "curl_l1") end },
    curl_growth = { name = "last L1 curl error, over the initial one",
      of = function(run) return readings.last(run, "curl_l1") / initial_curl(run) end },
    early_curl = { name = "L1 curl error in three cycles, over the initial one",
      of = function(run) return curl(run, 0, 3) / initial_curl(run) end },
    third_curl = { name = "L1 curl error in the third cycle, over that in the first",
      of = function(run) return curl(run, 2, 3) / curl(run, 0, 1) end },
    late_curl = { name = "L1 curl error in cycles 15 to 20, over that in 5 to 10",
      of = function(run) return curl(run, 15, 20) / curl(run, 5, 10) end },
  }
end

return transport
