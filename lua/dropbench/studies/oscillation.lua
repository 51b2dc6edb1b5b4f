-- What studies measure of an oscillating column, from its time series. Its kinetic energy peaks
-- twice in each period.
local exact = require "dropbench.problem.exact"
local period = require "dropbench.maths.period"
local readings = require "dropbench.studies.readings"
local util = require "dropbench.base.util"

local oscillation = {}

---@param run Run
---@param up_to number? the time to which the fit is limited
---@return { period: number?, uncertainty: number? }
local function fit(run, up_to)
  if not up_to or run.time <= up_to then
    return { period = run.period, uncertainty = run.period_uncertainty }
  end
  return period.estimate(readings.between(run, "time", 0, up_to),
    readings.between(run, "kinetic_energy", 0, up_to)) or {}
end

---The results for a case's `measure`.
---@param run Run
---@return { period: number, period_uncertainty: number }?
function oscillation.measure(run)
  local found = run.series and not run.breakdown
    and period.estimate(run:history "time", run:history "kinetic_energy")
  return found and { period = found.period, period_uncertainty = found.uncertainty } or nil
end

---@param run Run
---@param length number? of a period
---@return number? the peaks of kinetic energy in the last period over those in the first
local function peak_ratio(run, length)
  local peaks = length and period.peaks(run:history "time", run:history "kinetic_energy", length)
    or {}
  return #peaks >= 4 and (peaks[#peaks - 1] + peaks[#peaks]) / (peaks[1] + peaks[2]) or nil
end

---The elongation is the liquid's variance along x less that along y, over the same at the start. It
---is 0 for a circle, and −1 for the first shape turned by a right angle.
---@param run Run
---@param quarters number[] the times of 0, 1, 2… quarters of a period
---@return number[] how far it is from the cosine at each later one that the run was to reach
local function shape_errors(run, quarters)
  local function elongation(time)
    return readings.at(run, "spread_x", time) ^ 2 - readings.at(run, "spread_y", time) ^ 2
  end
  local errors = {}
  for i = 2, #quarters do
    errors[i - 1] = quarters[i] <= run.parameters.t_end
      and math.abs(elongation(quarters[i]) / elongation(0) - math.cos((i - 1) * math.pi / 2)) or nil
  end
  return errors
end

---Diffusion lowers ∫|∇b|, and artefacts raise it.
---@param run Run
---@param length number of a period
---@return number its mean over the last period, over that of the first
local function roughening(run, length)
  local t_end = run.parameters.t_end
  return readings.mean(run, "grad_b_l1", t_end - length, t_end)
    / readings.mean(run, "grad_b_l1", 0, length)
end

---@param run Run
---@param length number of a period, after which the shape is back
---@return number the share of the surface energy that is gone then; 1 after a breakdown before
local function surface_loss(run, length)
  if run.breakdown and run.time < length then return 1 end
  return 1 - readings.at(run, "surface_energy", length) / run:history("surface_energy")[1]
end

---@param run Run that has observed the field p
---@return number? its r.m.s. change from first to last, over its first range
local function pressure_change(run)
  if run.breakdown then return nil end
  local first, last = run.observations[1].field.p.values, readings.last_seen(run).field.p.values
  local squares = {}
  for i, p in ipairs(first) do squares[i] = (last[i] - p) ^ 2 end
  return math.sqrt(util.mean(squares)) / (util.max(first) - util.min(first))
end

---@param seconds number?
---@return number?
local function in_ms(seconds) return seconds and 1e3 * seconds end

---The quantities of a column, for a case's `quantities`.
---@param quarters number[] the times of 0 to 4 quarters of its period
---@param fit_up_to fun(p: table): number? the time to which the fit of a run's period is limited
---@return table<string, table>
function oscillation.quantities(quarters, fit_up_to)
  local length = quarters[5]
  local function fitted(run) return fit(run, fit_up_to(run.parameters)) end
  local function peaks(run) return peak_ratio(run, fitted(run).period) end
  return {
    period = { unit = "ms", format = "%.4f",
      of = function(run) return in_ms(fitted(run).period) end },
    uncertainty = { name = "± of the fit", unit = "ms", format = "%.5f",
      of = function(run) return in_ms(fitted(run).uncertainty) end },
    survival = { name = "time survived", unit = "ms",
      of = function(run) return in_ms(run.time) end },
    first_peak = { name = "first peak of kinetic energy", of = function(run)
      return util.max(readings.between(run, "kinetic_energy", 0, quarters[3]))
    end },
    peaks = { name = "last peaks of kinetic energy over first", of = peaks },
    decay = { name = "change of the peaks of kinetic energy",
      of = function(run) return peaks(run) and math.abs(peaks(run) - 1) end },
    roughening = { name = "∇b in the last period over the first",
      of = function(run) return roughening(run, length) end },
    shift = { name = "shift of the centre", unit = "mm",
      of = function(run) return 1e3 * readings.shift(run) end },
    shape = { name = "error of the elongation",
      of = function(run) return util.max(shape_errors(run, quarters)) end },
    surface_loss = { name = "share of the surface energy lost in one period",
      of = function(run) return surface_loss(run, length) end },
    pressure_change = { name = "r.m.s. change of the pressure, over its range",
      of = pressure_change },
    early_curl = { name = "curl error in L1 over the first quarter of a period",
      of = function(run) return readings.mean(run, "curl_l1", 0, quarters[2]) end },
  }
end

---The periods of a circular column's small oscillations, as a case's `periods` lists them.
---@param keys table of `exact oscillation-period`
---@return { source: string, period: number }[]
function oscillation.theories(keys)
  local function solved(compressible)
    return exact.values("oscillation-period", util.merged(keys, { compressible = compressible }))
  end
  local incompressible = solved(false)
  return {
    { source = "linear theory, compressible", period = solved(true).period },
    { source = "linear theory, incompressible", period = incompressible.period },
    { source = "Rayleigh's sharp column", period = incompressible.rayleigh_period },
  }
end

return oscillation
