-- The exact solutions that can be had to many digits: their keys, defaults and results. Values
-- travel as decimal text, so that nothing is rounded to double on the way in or out.
local failure = require "dropbench.base.failure"
local native = require "dropbench.native.exact"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local formulas = { DEFAULT_DIGITS = 40 }

---@class FormulaKey
---@field [1] string name
---@field [2] string default: a value, or the name of an earlier key
---@field [3] string meaning
---@field words table<string, string>? the numbers that stand for its words
---@field shorthand boolean? it is positive, and serves only as the default of other keys

---@class Formula
---@field name string
---@field summary string
---@field results string
---@field keys FormulaKey[]

---@param gamma1 string
---@param pi1 string
---@param keys FormulaKey[]
---@return FormulaKey[] keys followed by the equations of state
local function with_fluids(gamma1, pi1, keys)
  return util.extend(keys, {
    { "gamma1", gamma1, "adiabatic index of fluid 1" },
    { "pi1", pi1, "stiffness of fluid 1, Pa" },
    { "gamma2", "1.4", "adiabatic index of fluid 2" },
    { "pi2", "0", "stiffness of fluid 2, Pa" },
  })
end

---@param side "left"|"right"
---@param rho string
---@param p string
---@param alpha1 string
---@return FormulaKey[]
local function riemann_state(side, rho, p, alpha1)
  return {
    { "rho_" .. side, rho, "density, kg/m³", shorthand = true },
    { "u_" .. side, "0", "velocity, m/s" },
    { "p_" .. side, p, "pressure, Pa" },
    { "alpha1_" .. side, alpha1, "volume fraction of fluid 1" },
    { "rho1_" .. side, "rho_" .. side, "density of fluid 1 in a mixture" },
    { "rho2_" .. side, "rho_" .. side, "density of fluid 2 in a mixture" },
  }
end

local BOOLEAN = { ["false"] = "0", ["true"] = "1" }
local KAPILA = { "kapila", "true", "true, or false for Allaire's model", words = BOOLEAN }
local K_EPS = { "k_eps", "0.3", "interface thickness over the radius, from 1e-9 to 10" }
local ALPHA_MIN = { "alpha_min", "0.01", "volume fraction of fluid 1 outside" }
local ALPHA_MAX = { "alpha_max", "0.99", "volume fraction of fluid 1 inside" }
local RHO1 = { "rho1", "1000", "density of fluid 1, kg/m³" }
local RHO2 = { "rho2", "1", "density of fluid 2, kg/m³" }

---@type Formula[]
formulas.ALL = {
  {
    name = "droplet-pressure", summary = "The dimensionless pressure in a diffuse droplet.",
    results = "phat = (p - p_atm) R / ((dim - 1) sigma). It diverges at the centre like -A ln r, "
      .. "where A is log_coefficient; at r = 0, phat is the limit of phat + A ln r.",
    keys = { K_EPS, { "r", "0", "distance from the centre, in radii" } },
  },
  {
    name = "droplet", summary = "The droplet in equilibrium, at one point and time.",
    results = "The primitive variables. The centre starts at the origin. At the centre b is zero, "
      .. "and p leaves out its logarithm (see droplet-pressure).",
    keys = {
      { "x", "0", "position, m" }, { "y", "0", "position, m" }, { "z", "0", "position, m" },
      { "t", "0", "time, s" },
      { "dim", "2", "1 for a slab, 2 for a column, 3 for a sphere" },
      { "u", "0", "velocity, m/s" }, { "v", "0", "velocity, m/s" }, { "w", "0", "velocity, m/s" },
      { "box", "0", "side of the periodic box, m; 0 for free space" },
      { "radius", "1", "radius, m" }, K_EPS,
      { "sigma", "1", "surface tension, N/m" },
      { "p_atm", "1", "pressure far from the droplet, Pa" },
      ALPHA_MIN, ALPHA_MAX, RHO1, RHO2,
      { "ripple", "0", "relative size of the density waves" },
      { "ripple_wavenumber", "pi/3", "their wavenumber, 1/m" },
    },
  },
  {
    name = "riemann", summary = "The Riemann problem for two stiffened gases or their mixtures.",
    results = "The star states, and the speeds of each wave's head and tail, which are equal for a "
      .. "shock. By default fluid 1 is on the left and fluid 2 on the right, as in Sod's problem.",
    keys = with_fluids("1.4", "0", util.extend(util.extend(
      riemann_state("left", "1", "1", "1"), riemann_state("right", "0.125", "0.1", "0")),
      { KAPILA })),
  },
  {
    name = "shock", summary = "The state behind a shock of a given Mach number.",
    results = "The speed of a shock that runs to the right, and the state behind it. The keys give "
      .. "the state ahead; the defaults are those of the paper's shock and water column.",
    keys = with_fluids("4.7", "4.7e8", {
      { "mach", "1.3", "Mach number, relative to the fluid ahead" },
      { "mach_of", "fluid2", "whose speed of sound that means: fluid1, fluid2 or mixture",
        words = { mixture = "0", fluid1 = "1", fluid2 = "2" } },
      { "p", "1e5", "pressure, Pa" }, { "u", "0", "velocity, m/s" },
      { "alpha1", "1e-5", "volume fraction of fluid 1" },
      { "rho1", "998.2", RHO1[3] }, { "rho2", "1.18", RHO2[3] }, KAPILA,
    }),
  },
  {
    name = "oscillation-period", summary = "The period of a diffuse column's small oscillations.",
    results = "period, s; damping_rate, 1/s, of the amplitude by radiated sound; and "
      .. "rayleigh_period, s, for a sharp interface between incompressible fluids. The default "
      .. "fluids are those of the paper's ellipse.",
    keys = with_fluids("4", "1e6", {
      { "radius", "2.5e-3", "radius, m" },
      { "eps", "5e-4", "interface thickness, m: 0, or from 1e-5 to 0.4 radii" },
      { "mode", "2", "waves round the column, from 2 to 100" },
      { "compressible", "false", "true or false", words = BOOLEAN },
      { "sigma", "60", "surface tension, N/m" },
      RHO1, RHO2, ALPHA_MIN, ALPHA_MAX,
      { "p_atm", "1e5", "pressure far from the column, Pa" }, KAPILA,
    }),
  },
}

---@param entries table[]
---@param field any
---@param kind string for the message
---@param name any
---@return table entry the one whose `field` is `name`
local function find(entries, field, kind, name)
  local names = util.map(entries, function(entry) return entry[field] end)
  return entries[util.index_of(names, name) or failure.unknown(kind, name, names)]
end

---@param name string
---@return integer
function formulas.max_digits(name)
  return native.max_digits(find(formulas.ALL, "name", "exact solution", name).name)
end

---@param formula Formula
---@param given table<string, string|number|boolean>
---@return table<string, string> chosen every key's text
---@return table<string, string> inputs the same as the native formula takes them
local function complete(formula, given)
  if type(given) ~= "table" then failure.input("%s takes a table of keys", formula.name) end
  for _, name in ipairs(util.sorted_keys(given)) do find(formula.keys, 1, "parameter", name) end
  local chosen, inputs = {}, {}
  for _, key in ipairs(formula.keys) do
    local name, default = key[1], key[2]
    local text = given[name] ~= nil and values.text(given[name]) or chosen[default] or default
    chosen[name] = text
    if key.words then
      inputs[name] = key.words[text] or failure.unknown(name, text, util.sorted_keys(key.words))
    elseif not key.shorthand then
      inputs[name] = text
    else -- so that a fault is reported under the name that the user typed
      values.read({ name = name, type = "number", above = 0 }, (text:gsub("pi", "3")))
    end
  end
  return chosen, inputs
end

---@class Evaluation
---@field digits integer as asked for
---@field parameters table<string, string>
---@field results { name: string, value: string, error: string }[]

---@param name string
---@param given table<string, string|number|boolean> a number stands for its shortest decimal
---@param digits integer|string|nil
---@return Evaluation
function formulas.evaluate(name, given, digits)
  local limit = formulas.max_digits(name)
  local declared = { name = "digits for " .. name, type = "integer", min = 1, max = limit }
  local wanted = values.read(declared, digits or math.min(formulas.DEFAULT_DIGITS, limit))
  local chosen, inputs = complete(find(formulas.ALL, "name", "exact solution", name), given)
  return {
    digits = wanted, parameters = chosen,
    results = failure.as_input(native.evaluate, name, inputs, wanted),
  }
end

return formulas
