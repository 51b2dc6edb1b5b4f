-- The plane waves, against the linearised equations. The source that makes a manufactured flow
-- exact is judged by the orders of `manufactured`.
local agreement = require "dropbench.studies.agreement"

local exact, merged = dropbench.exact, dropbench.merged

local FLUIDS = { gamma1 = 3, pi1 = 2, gamma2 = 1.4, pi2 = 0.5, sigma = 0.7 }
local MEAN = {
  rho1 = 2.5, rho2 = 1.5, u = 0.3, v = -0.2, w = 0.6, p = 1.25, alpha1 = 0.35,
  b1 = 1.5, b2 = -0.8, b3 = 0.4, c = 0.45, psi1 = 0.1, psi2 = -0.15, psi3 = 0.25,
}
local MODELS = {
  { model = "weak" }, { model = "godunov-powell" }, { model = "glm", ch = 4 },
  { model = "glm", ch = 0.9, glm_energy = true }, { model = "godunov-powell-glm", ch = 4 },
}
local VELOCITY, B, PSI = { "u", "v", "w" }, { "b1", "b2", "b3" }, { "psi1", "psi2", "psi3" }
local AMPLITUDE = 0.01

local function vector(s, names) return { s[names[1]], s[names[2]], s[names[3]] } end
local function dot(a, b) return a[1] * b[1] + a[2] * b[2] + a[3] * b[3] end
local function length(a) return math.sqrt(dot(a, a)) end
local function times(factor, a) return { factor * a[1], factor * a[2], factor * a[3] } end
local function unit(a) return times(1 / length(a), a) end
local function cross(a, b)
  return { a[2] * b[3] - a[3] * b[2], a[3] * b[1] - a[1] * b[3], a[1] * b[2] - a[2] * b[1] }
end

local A1, A2 = MEAN.alpha1, 1 - MEAN.alpha1
local C1, C2 = FLUIDS.gamma1 * (MEAN.p + FLUIDS.pi1), FLUIDS.gamma2 * (MEAN.p + FLUIDS.pi2)
local RHO = A1 * MEAN.rho1 + A2 * MEAN.rho2
local GRUENEISEN = 1 / (A1 / (FLUIDS.gamma1 - 1) + A2 / (FLUIDS.gamma2 - 1))

-- −DV in the primitive form of the equations, where the gradient of V is e ⊗ r.
local function minus_rate(keys, e, r)
  local b, du, db, ch = vector(keys.mean, B), vector(r, VELOCITY), vector(r, B), keys.ch or 0
  local n, theta = unit(b), dot(e, du) / (A1 * C2 + A2 * C1)
  local curl_b, curl_psi = cross(e, db), cross(e, vector(r, PSI))
  local heating = keys.glm_energy and 0 or GRUENEISEN * keys.sigma * ch * dot(n, curl_psi)
  local twist = keys.model:find "godunov" and { 0, 0, 0 } or cross(n, curl_b)
  local bending = dot(e, db) - dot(n, e) * dot(n, db)
  local found = {
    rho1 = MEAN.rho1 * C2 * theta, rho2 = MEAN.rho2 * C1 * theta, p = C1 * C2 * theta - heating,
    alpha1 = A1 * A2 * (C1 - C2) * theta, c = 0,
  }
  for i = 1, 3 do
    found[VELOCITY[i]] = (e[i] * r.p + keys.sigma * (n[i] * bending - twist[i])) / RHO
    found[B[i]] = e[i] * dot(b, du) + ch * curl_psi[i]
    found[PSI[i]] = -ch * curl_b[i]
  end
  return found
end

-- The speed through the fluid. The first two solve μ⁴ − (a² + s q) μ² + a² s q² = 0, with
-- s = σ|b|/ρ and q = |n × e|².
local function speed(keys, e)
  local b = vector(keys.mean, B)
  local sound, q = C1 * C2 / (A1 * C2 + A2 * C1) / RHO, length(cross(unit(b), e)) ^ 2
  local capillary = keys.sigma * length(b) / RHO * q
  local half = (sound + capillary) / 2
  local root = math.sqrt(half ^ 2 - sound * capillary * q)
  local squares = { acoustic = half + root, capillary = half - root, contact = 0 }
  return (keys.backward and -1 or 1) * math.sqrt(squares[keys.family] or keys.ch ^ 2)
end

local function compare_scale(compare, keys, e, r, mu)
  if keys.family == "contact" then
    compare("scale", r, { rho1 = MEAN.rho1, rho2 = -MEAN.rho2, alpha1 = A1 * A2, c = 1, u = 0 })
  elseif keys.family == "cleaning" then
    local level = math.abs(e[3]) == 1 and { 1, 0, 0 } or unit(cross({ 0, 0, 1 }, e))
    local db, angle = vector(r, B), math.rad(keys.polarisation)
    local size = length(vector(keys.mean, B))
    compare("polarisation", { dot(db, level), dot(db, cross(e, level)) },
      { size * math.cos(angle), size * math.sin(angle) })
  else
    compare("scale", length(vector(r, VELOCITY)), math.abs(mu))
  end
end

local function compare_wave(compare, keys)
  local wave, k, e = exact.linear_wave(keys), keys.wavenumber, unit(keys.wavenumber)
  local mu, x, time = speed(keys, e), { 0.3, -0.2, 0.7 }, 0.15
  local lambda = dot(vector(MEAN, VELOCITY), e) + mu
  compare("speed", wave.speed, lambda)
  local crest = wave.flow(table.unpack(times(math.pi / 2 / length(k), e)))
  local r, moved, elsewhere = {}, {}, {}
  for name, mean in pairs(keys.mean) do
    r[name] = (crest[name] - mean) / AMPLITUDE
    moved[name] = mu * r[name]
    elsewhere[name] = mean + AMPLITUDE * r[name] * math.sin(dot(k, x) - length(k) * lambda * time)
  end
  compare("equation of", minus_rate(keys, e, r), moved)
  compare("phase of", wave.flow(x[1], x[2], x[3], time), elsewhere)
  compare_scale(compare, keys, e, r, mu)
end

local function linear(t)
  -- In the second, capillary waves outrun sound.
  local means = { MEAN, merged(MEAN, { b1 = 12, b2 = 9, b3 = -20 }) }
  local wavenumbers = { { 1, 2, -1.5 }, { 0, 0, -2 }, { 0, 3, 0 }, { 2, 0, 1 }, { 1.6, 3, 0 } }
  for _, family in ipairs { "acoustic", "capillary", "cleaning", "contact" } do
    agreement.check(t, family .. ": speed, shape and phase, in each model",
      agreement.round_off(1e-10, "of the mean, over an amplitude of 0.01"), function(compare)
        for i, model in ipairs(MODELS) do
          for j, wavenumber in ipairs((model.ch or family ~= "cleaning") and wavenumbers or {}) do
            for m, mean in ipairs(means) do
              compare_wave(compare, merged(FLUIDS, model, {
                family = family, mean = mean, wavenumber = wavenumber, amplitude = AMPLITUDE,
                backward = (i + j + m) % 2 == 0, polarisation = 70 * j,
              }))
            end
          end
        end
      end)
  end
end

local function sum(t)
  local waves, x, time, expected = {}, { 0.3, -0.2, 0.7 }, 0.15, merged(MEAN)
  for w = 1, 8 do
    local wave = { wavenumber = { w, 2 - w, 0.5 * w }, frequency = 5 - w, sine = {}, cosine = {} }
    local phase = dot(wave.wavenumber, x) - wave.frequency * time
    for name, mean in pairs(MEAN) do
      wave.sine[name], wave.cosine[name] = 0.01 * w * mean, 0.02 * mean ^ 2 / w
      expected[name] = expected[name] + wave.sine[name] * math.sin(phase)
        + wave.cosine[name] * math.cos(phase)
    end
    waves[w] = wave
  end
  agreement.check(t, "every field of eight waves", agreement.round_off(1e-14), function(compare)
    local flow = exact.manufactured(merged(FLUIDS, { mean = MEAN, waves = waves }))
    compare("flow", flow(x[1], x[2], x[3], time), expected)
  end)
end

return dropbench.case {
  title = "The plane waves solve the linearised equations",
  description = "Each wave's shape is read from its flow and put into the primitive form of the "
    .. "equations, at states where no term vanishes. Nothing is simulated.",
  studies = {
    { name = "linear", title = "Each family is an eigenvector, scaled as stated", run = linear },
    { name = "sum", title = "A manufactured flow is its mean and its waves", run = sum },
  },
}
