-- The limits on the keys of each exact solution, as its manual states them.
local exact = require "dropbench.problem.exact"
local util = require "dropbench.base.util"

local merged = util.merged

---@class Limit
---@field [1] string words of the refusal
---@field [2] any[] values just inside: each for the key, or a table of changes to several keys
---@field [3] any[] values just outside
---@field key string? the first word by default

local TINY, INFINITY = 1e-3, math.huge

---@param key string
---@param bound number
---@return Limit
local function above(key, bound) return { key, { bound + TINY }, { bound } } end

---@param key string
---@return Limit
local function not_negative(key) return { key, { 0 }, { -TINY } } end

---@param key string
---@return Limit
local function finite(key) return { key .. " must be finite", {}, { INFINITY, -INFINITY } } end

local DROP = { sigma = 2, p_atm = 1, alpha_min = 0.25, alpha_max = 0.75, rho1 = 9, rho2 = 4 }
local ALPHA_MIN = { "alpha_min", { 0, { alpha_min = 1, alpha_max = 1 } }, { -TINY, 1 + TINY } }
local ALPHA_MAX = { "alpha_max", { 0.25, 1 }, { 0.24, 1 + TINY } }
local K_EPS = { "k_eps", { 1e-9, 10 }, { 0.9e-9, 10.1 } }

---@param sides number[]
---@param more table?
---@return table keys
local function box(sides, more) return merged({ lower = { 0, 0, 0 }, upper = sides }, more) end

---@param suffix string
---@return Limit[] those of a mixture's state, where Π1 = 2 and Π2 = 0.5
local function mixture(suffix)
  local alpha, p = "alpha1" .. suffix, "p" .. suffix
  return {
    above("rho1" .. suffix, 0), above("rho2" .. suffix, 0),
    { alpha, { 0, 1 }, { -TINY, 1 + TINY } },
    { p .. " + pi2", { -0.499 }, { -0.5 } }, { p .. " + pi1", {}, { { [alpha] = 1, [p] = -2 } } },
  }
end

local FLUIDS = { gamma1 = 3, pi1 = 2, gamma2 = 1.4, pi2 = 0.5 }
local MEAN = { rho1 = 2, rho2 = 3, p = 1, alpha1 = 0.5, b2 = 2 }
local WAVE = { wavenumber = { 1, 2 }, frequency = 3 }

---@param changes table
---@param mean table?
---@return table keys of a manufactured flow whose second wave has these changes
local function wave(changes, mean)
  return { waves = { WAVE, merged(WAVE, changes) }, mean = merged(MEAN, mean) }
end

---@param name string
---@param inside number the mean
---@param outside number
---@return Limit with amplitudes that reach 0.25 from the mean
local function swing(name, inside, outside)
  local both = { sine = { [name] = 0.15 }, cosine = { [name] = 0.2001 } }
  return { name .. " must stay", { wave(both, { [name] = inside }) },
    { wave(both, { [name] = outside }), wave({ sine = { [name] = 0.25 } }, { [name] = outside }) } }
end

---@param name string
---@return fun(keys: table)
local function formula(name) return function(keys) exact.decimals(name, keys, 1) end end

local RIPPLED = { dim = 3, ripple = 0.1, ripple_wavenumber = math.pi / 2 }
local CLEANING = { family = "cleaning", model = "glm", ch = 3 }
local AT_REST = { rho1 = 1, rho2 = 1, p = 1, alpha1 = 0.5 }
local NO_JUMP = merged(FLUIDS, { left = AT_REST, right = AT_REST })

---@type { name: string, make: fun(keys: table), keys: table, [integer]: Limit }[]
return {
  {
    name = "droplet", make = exact.droplet, keys = merged(DROP, { radius = 1, k_eps = 0.25 }),
    finite "p_atm", finite "u", finite "v", finite "w", { "dim", {}, { 0, 4 } },
    { "unknown key 'raduis'", {}, { { raduis = 1 } } }, { "sigma must be a number", {}, { 0 / 0 } },
    { "both lower and upper", {}, { { lower = { 0, 0 } } } },
    { "centre", {}, { { centre = { INFINITY, 0 } }, { centre = { 0, 0, INFINITY }, dim = 3 } } },
    { "lower in x", {}, { box { 0, 4 } } }, { "lower in z", {}, { box({ 4, 4, 0 }, { dim = 3 }) } },
    { "long in x", { box({ 0.35, 0.5 }, { radius = 0.1 }) }, { box { 3.49, 4 } } },
    { "long in y", {}, { box { 4, 3.49 } } },
    { "long in z", {}, { box({ 4, 4, 3.49 }, { dim = 3 }) } },
    { "not 1.5 in y", { box({ 4, 8, 5 }, RIPPLED) }, { box({ 4, 6, 4 }, RIPPLED) } },
  },
  {
    name = "droplet formula", make = formula "droplet", keys = merged(DROP, { x = 0.5 }),
    not_negative "sigma", above("rho1", 0), above("rho2", 0), above("radius", 0), ALPHA_MIN,
    ALPHA_MAX, K_EPS, not_negative "box", { "dim", { 1, 3 }, { 0, 2.5, 4 } },
    { "ripple", { -0.99, 0.99 }, { -1, 1 } }, { "long in x", { 3.8 }, { 3.79 }, key = "box" },
    { "waves", { { box = 7 }, { box = 6, ripple = 0.1 } }, { { box = 6.001, ripple = 0.1 } } },
    { "u must be a finite", { "1/pi" }, { "1/0", "nan", "0x2", "1,5", "", "1/", "1e-9999999999" } },
    { "u must be zero or", { "1e300", "1e-300" }, { "1e302", "1e-302" } },
    { "u is longer", { ("1"):rep(200) }, { ("1"):rep(201) } },
  },
  { name = "pressure", make = formula "droplet-pressure", keys = {}, K_EPS, not_negative "r" },
  {
    name = "ellipse", make = exact.ellipse, keys = merged(DROP, { rx = 2, ry = 2, eps = 0.5 }),
    { "rx must", {}, { 0 } }, { "ry must", { { rx = 0.5, ry = 0.5 } }, { 0 } }, finite "angle",
    { "rx/ry", {}, { 20.1, 0.199 }, key = "rx" },
    { "eps", {}, { { rx = 3, eps = 2.9e-9 }, { rx = 3, eps = 20.1 } } },
    { "must be 9 (", {}, { box({ 8.99, 20 }, { rx = 3 }), box({ 20, 8.99 }, { ry = 3 }),
      box({ 8.99, 20 }, { ry = 3, angle = 90 }), box({ 20, 8.99 }, { rx = 3, angle = 90 }) } },
  },
  {
    name = "Riemann problem", make = exact.riemann, keys = NO_JUMP,
    finite "position", finite "gamma1", finite "pi1", finite "gamma2", finite "pi2",
    { "b1 must be zero", {}, { { left = merged(AT_REST, { b1 = 1 }) } } },
    { "psi3 must be zero", {}, { { right = merged(AT_REST, { psi3 = -1 }) } } },
    { "axis must be one of", {}, { 1 } },
    { "vacuum", {}, { { right = merged(AT_REST, { u = 20 }) } } },
  },
  {
    name = "Riemann flow", keys = {},
    make = function(keys) exact.riemann(NO_JUMP)(0, 0, 0, keys.time) end,
    not_negative "time",
  },
  {
    name = "Riemann formula", make = formula "riemann",
    keys = merged(FLUIDS, { alpha1_left = 0.5, alpha1_right = 0.5, p_right = 1 }),
    above("gamma1", 1), above("gamma2", 1),
    table.unpack(util.extend(mixture "_left", mixture "_right")),
  },
  {
    name = "Sod's problem", make = formula "riemann", keys = {}, -- 5 (a_L + a_R) = 11.20758
    { "u_right - u_left = 11.2076,", { 11.19 }, { { u_left = -1, u_right = 10.2076 } } },
  },
  {
    name = "shock", make = formula "shock",
    keys = merged(FLUIDS, { alpha1 = 0.5, p = 1, mach_of = "mixture" }),
    { "mach must be at least 1, not 0.999", { 1 }, { 0.999 } },
    { "p + pi2", {}, { { alpha1 = 1, p = -0.5 } } },
    { "p + pi1", {}, { { alpha1 = 0, pi1 = -1 } } },
  },
  {
    name = "period", make = formula "oscillation-period",
    keys = merged(DROP, FLUIDS, { radius = 2, eps = 0 }),
    { "mode", { 2 }, { 1, 2.5, 101 } }, above("radius", 0), above("sigma", 0), above("rho1", 0),
    above("rho2", 0), ALPHA_MIN, ALPHA_MAX, above("gamma1", 1), above("gamma2", 1),
    { "unknown compressible", {}, { { compressible = 1 } } },
    { "eps/radius", { 2.1e-5, 0.79 }, { 1.9e-5, 0.81, -0.1 }, key = "eps" },
    { "p_atm + pi1", { -0.999 }, { -1 }, key = "pi1" },
    { "p_atm + pi2", { -0.999 }, { -1 }, key = "pi2" },
  },
  {
    name = "manufactured flow", make = exact.manufactured,
    keys = merged(FLUIDS, wave {}, { sigma = 1, model = "glm", ch = 2 }),
    above("gamma1", 1), above("gamma2", 1), finite "pi1", finite "pi2", not_negative "sigma",
    not_negative "ch", not_negative "kappa", swing("rho1", 0.26, 0.25), swing("rho2", 0.26, 0.25),
    swing("alpha1", 0.26, 0.25), swing("alpha1", 0.74, 0.75), swing("p", -0.24, -0.25),
    merged(swing("b2", -0.26, -0.25), { "b must stay" }),
    { "frequency", {}, { wave { frequency = INFINITY } } },
    { "b must stay", { wave({}, { b1 = 0.1, b2 = 0 }), wave({}, { b2 = 0, b3 = 0.1 }) },
      { wave({}, { b2 = 0 }) } },
    { "wavenumber", {}, { wave { wavenumber = { 0, INFINITY } } } },
    { "1 to 3 numbers", {}, { wave { wavenumber = { 1, 2, 3, 4 } } } },
    { "1 to 8 waves", {}, { { waves = {} } } }, { "wave 1", {}, { { waves = { 3 } } } },
    { "sigmas", {}, { 1 } }, { "mean", {}, { 1 } },
    { "rho3", {}, { wave { sine = { rho3 = 1 } } } },
    { "psi3 must be finite", {}, { wave { sine = { psi3 = INFINITY } } } },
  },
  {
    name = "linear wave", make = exact.linear_wave, -- a² = 2.25 and a_σ² = σ
    keys = { gamma1 = 1.5, pi1 = 0, gamma2 = 1.5, pi2 = 0, sigma = 1, wavenumber = { 1 },
      amplitude = 1e-6, mean = merged(AT_REST, { p = 1.5, b2 = 1 }) },
    finite "amplitude", finite "polarisation", { "must stay", {}, { 2 }, key = "amplitude" },
    { "wavenumber", { { wavenumber = { TINY } } }, { { wavenumber = { 0 } } } },
    { "sigma > 0", { 0, { family = "capillary", sigma = 1e-9 } },
      { { family = "capillary", sigma = 0 } } },
    { "family", {}, { "shear" } }, { "ch is missing", {}, { { model = "glm" } } },
    { "coincide", { 2.25 + 1e-9 }, { 2.25 }, key = "sigma" },
    { "kappa = 0", { CLEANING }, { merged(CLEANING, { kappa = 1 }) } },
    { "GLM", { merged(CLEANING, { ch = 0.5 }) },
      { { family = "cleaning" }, merged(CLEANING, { mean = AT_REST }) } },
    { "speeds, 1.5 and 1", { merged(CLEANING, { ch = 1.501 }) },
      { merged(CLEANING, { ch = 1.5 }), merged(CLEANING, { ch = 1 }) } },
  },
}
