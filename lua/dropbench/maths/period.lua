-- The period T of an oscillation, from its kinetic energy, which peaks twice in each. The curve
--
--   E(t) = exp(−γt) (a0 + a1 cos Ωt + b1 sin Ωt + a2 cos 2Ωt + b2 sin 2Ωt) + d t,   Ω = 4π/T,
--
-- is fitted to all samples, which may be unevenly spaced. The second harmonic takes up the effect
-- of a finite amplitude, and d the energy of any spurious currents.
local matrix = require "dropbench.maths.matrix"
local util = require "dropbench.base.util"

local period = {}

local MIN_SAMPLES = 8 -- from one peak to the next: twice what the second harmonic needs
local UNKNOWNS = 8
local MAX_ITERATIONS = 50
local MAX_UNEXPLAINED = 0.25 -- share of the variance about the trend that the fit may leave

---The times at which the energy rises through 3/2 of its mean, having been below 1/2 of it. The gap
---between the two levels keeps noise from counting as a peak.
---@param times number[]
---@param energy number[] over its mean
---@return number[]
local function rises(times, energy)
  local found, low = {}, false
  for i, value in ipairs(energy) do
    if low and value > 1.5 then found[#found + 1], low = times[i], false end
    low = low or value < 0.5
  end
  return found
end

---@param times number[] two or more
---@return number
local function median_gap(times)
  local gaps = {}
  for i = 2, #times do gaps[i - 1] = times[i] - times[i - 1] end
  table.sort(gaps)
  return gaps[(#gaps + 1) // 2]
end

---The curves that a0, a1, b1, a2, b2 and d multiply.
---@param times number[]
---@param gamma number
---@param omega number
---@return Matrix
local function shapes(times, gamma, omega)
  local columns = { {}, {}, {}, {}, {}, times }
  for i, t in ipairs(times) do
    columns[1][i] = math.exp(-gamma * t)
    for k = 1, 2 do
      columns[2 * k][i] = columns[1][i] * math.cos(k * omega * t)
      columns[2 * k + 1][i] = columns[1][i] * math.sin(k * omega * t)
    end
  end
  return columns
end

---The best amplitudes for one γ and Ω, and Gauss and Newton's correction to those two.
---@param times number[]
---@param energy number[]
---@param gamma number
---@param omega number
---@return { gamma: number, omega: number, residuals: number[], leverage: number }
local function improve(times, energy, gamma, omega)
  local s = shapes(times, gamma, omega)
  local c = matrix.least_squares(s, energy)
  local curve, by_gamma, by_omega = matrix.apply(s, c), {}, {}
  for i, t in ipairs(times) do
    by_gamma[i] = -t * (curve[i] - c[6] * t)
    by_omega[i] = t * (c[3] * s[2][i] - c[2] * s[3][i] + 2 * (c[5] * s[4][i] - c[4] * s[5][i]))
  end
  local residuals = matrix.combine(1, energy, -1, curve)
  local step, leverage = matrix.least_squares(util.extend(s, { by_gamma, by_omega }), residuals)
  return { gamma = gamma + step[7], omega = omega + step[8], residuals = residuals,
    leverage = leverage }
end

---The squared residuals of the best curve that does not oscillate.
---@param times number[]
---@param energy number[]
---@param gamma number
---@return number
local function misfit_of_trend(times, energy, gamma)
  local trend = { util.map(times, function(t) return math.exp(-gamma * t) end), times }
  local curve = matrix.apply(trend, (matrix.least_squares(trend, energy)))
  return matrix.norm(matrix.combine(1, energy, -1, curve)) ^ 2
end

---How many neighbouring residuals count as one: their autocorrelation, summed while it is positive.
---@param residuals number[]
---@return number
local function correlation_length(residuals)
  local length, square = 1, matrix.dot(residuals, residuals)
  for lag = 1, #residuals - 1 do
    local sum = 0
    for i = lag + 1, #residuals do sum = sum + residuals[i] * residuals[i - lag] end
    if sum <= 0 then break end
    length = length + 2 * sum / square
  end
  return length
end

---@class PeriodEstimate
---@field period number
---@field uncertainty number its standard error, allowing for correlated residuals
---@field damping number γ, the rate at which the energy decays

---@param times number[] rising
---@param energy number[] which falls to near zero between its peaks
---@return PeriodEstimate?
---@return string? why there is none
function period.estimate(times, energy)
  local count, mean = #energy, util.mean(energy)
  if not (util.is_finite(mean) and mean > 0) then return nil, "the energy is zero or not finite" end
  local span = times[count] - times[1]
  times = util.map(times, function(time) return (time - times[1]) / span end)
  energy = util.map(energy, function(value) return value / mean end)

  local risen = rises(times, energy)
  if #risen < 2 then return nil, "the energy does not rise to two peaks" end
  local gap = median_gap(risen)
  if gap * count < MIN_SAMPLES then return nil, "the samples are too far apart" end

  local fit, settled = { gamma = 0, omega = 2 * math.pi / gap }, false
  for _ = 1, MAX_ITERATIONS do
    local before = fit.omega
    fit = improve(times, energy, fit.gamma, fit.omega)
    settled = math.abs(fit.omega - before) < 1e-9 * before
    if settled then break end
  end
  local misfit = matrix.dot(fit.residuals, fit.residuals)
  if not (settled and misfit < MAX_UNEXPLAINED * misfit_of_trend(times, energy, fit.gamma)) then
    return nil, "the energy is not that of one oscillation"
  end
  local freedom = math.max(count / correlation_length(fit.residuals) - UNKNOWNS, 1)
  local error_of_omega = math.sqrt(misfit / freedom) / fit.leverage
  local found = 4 * math.pi / fit.omega * span
  return { period = found, uncertainty = found * error_of_omega / fit.omega,
    damping = fit.gamma / span }
end

---The highest energy in each complete half period of an oscillation that starts from rest.
---@param times number[]
---@param energy number[]
---@param length number the period
---@return number[]
function period.peaks(times, energy, length)
  local peaks = {}
  for i, time in ipairs(times) do
    local half = math.floor(2 * (time - times[1]) / length) + 1
    peaks[half] = math.max(peaks[half] or 0, energy[i])
  end
  peaks[#peaks] = nil
  return peaks
end

return period
