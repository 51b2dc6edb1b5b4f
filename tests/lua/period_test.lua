local period = require "dropbench.maths.period"
local random = require "dropbench.maths.random"
local tap = require "support.tap"

local T = 1.377e-3

-- The kinetic energy of a mode of period T that starts from rest, at slightly uneven times.
local function signal(options)
  local draw, times, energy = random.new(options.seed or 1), {}, {}
  local step = T / (options.samples or 70)
  for i = 0, math.floor(options.periods * T / step) do
    local t = (i + (i > 0 and draw:between(0, 0.3) or 0)) * step
    local phase = 2 * math.pi * t / T
    local speed = math.sin(phase) + (options.overtone or 0) * math.sin(math.sqrt(10) * phase)
    times[i + 1] = t
    energy[i + 1] = 0.03 * (math.exp(-(options.decay or 0) * t / T) * speed ^ 2
      + (options.drift or 0) * t / T + (options.noise or 0) * draw:normal())
  end
  return times, energy
end

tap.test("a pure oscillation gives its period, not the half between peaks", function()
  for _, periods in ipairs { 0.8, 1, 2.3, 15 } do
    local found = period.estimate(signal { periods = periods })
    tap.near(found.period, T, 1e-8 * T, periods)
    tap.near(found.uncertainty, 0, 1e-8 * T, periods)
  end
end)

tap.test("damping and a rising floor do not shift the period", function()
  for _, decay in ipairs { 0.01, 0.2, 0.6 } do
    local found = period.estimate(signal { periods = 6, decay = decay, drift = 0.005 })
    tap.near(found.period, T, 1e-8 * T, decay)
    tap.near(found.damping * T, decay, 1e-6, decay)
  end
end)

-- 100 trials give a standard deviation to 7%, so the band is four times that.
tap.test("under noise, the uncertainty is the scatter of the estimates", function()
  local square = 0
  for seed = 1, 100 do
    local found = period.estimate(signal { periods = 3, decay = 0.1, noise = 0.05, seed = seed })
    tap.near(found.period, T, 0.01 * T, seed)
    square = square + ((found.period - T) / found.uncertainty) ^ 2 / 100
  end
  tap.near(math.sqrt(square), 1, 0.28)
end)

tap.test("the uncertainty covers the bias from a second mode", function()
  for _, periods in ipairs { 1.2, 3, 15 } do
    local found = period.estimate(signal { periods = periods, overtone = 0.05 })
    tap.near(found.period, T, 2 * found.uncertainty, periods)
    tap.near(found.uncertainty, 0, 0.02 * T / periods, periods)
  end
end)

tap.test("a signal without a period gives none, and a reason", function()
  local function reason(times, energy)
    local found, why = period.estimate(times, energy)
    tap.equal(found, nil)
    return why
  end
  tap.matches(reason(signal { periods = 0.5 }), "two peaks")
  tap.matches(reason(signal { periods = 9, samples = 9 }), "too far apart")
  tap.matches(reason({}, {}), "zero or not finite")
  tap.matches(reason({ 0, 1 }, { 0, 0 }), "zero or not finite")
  tap.matches(reason({ 0, 1 }, { 1, 0 / 0 }), "zero or not finite")
  tap.matches(reason({ 0 }, { 1 }), "two peaks")
  for seed = 1, 10 do
    local draw, times, noise = random.new(seed), {}, {}
    for i = 1, 300 do times[i], noise[i] = i, 1 + 0.4 * draw:normal() end
    tap.ok(reason(times, noise), seed)
  end
end)

tap.test("a late swell after the oscillation has died is not taken for its second peak", function()
  local times, energy = signal { periods = 15, decay = 0.8 }
  for i, t in ipairs(times) do
    energy[i] = energy[i] + 0.005 * math.min(t / T, 1) * math.exp(-0.5 * t / T)
      + 0.001 + 0.004 * math.exp(-(t / T - 6) ^ 2)
  end
  local found = period.estimate(times, energy)
  tap.ok(not found or math.abs(found.period / T - 1) < 0.05, found and found.period)
end)

tap.test("peaks are those of complete half periods", function()
  local times, energy = signal { periods = 2.3, decay = 0.1 }
  local peaks = period.peaks(times, energy, T)
  tap.equal(#peaks, 4)
  for k, peak in ipairs(peaks) do tap.near(peak, 0.03 * math.exp(-0.1 * (k / 2 - 0.25)), 1e-4) end
end)

tap.done()
