-- The droplet that a case's parameters describe, for `exact.droplet(p)`. Its periodic box is the
-- domain, which is known only once the set-up has returned.
local failure = require "dropbench.base.failure"
local flows = require "dropbench.problem.flows"
local util = require "dropbench.base.util"

local droplet = {}

local KEYS = {
  "dim", "radius", "k_eps", "sigma", "p_atm", "alpha_min", "alpha_max", "rho1", "rho2",
  "u", "v", "w", "centre", "ripple", "ripple_wavenumber",
}
-- Those of the paper's convergence test.
local DEFAULTS = { p_atm = 1, alpha_min = 0.01, alpha_max = 0.99, rho1 = 1000, rho2 = 1 }

local DECLARATIONS = {
  u = { unit = "m/s", meaning = "velocity along x" },
  v = { unit = "m/s", meaning = "velocity along y", when = { dim = { 2, 3 } } },
  w = { unit = "m/s", meaning = "velocity along z", when = { dim = 3 } },
  radius = { above = 0, unit = "m", meaning = "radius of the droplet" },
  k_eps = { above = 0, meaning = "interface thickness over the radius" },
  sigma = { min = 0, unit = "N/m", meaning = "surface tension" },
  p_atm = { above = 0, unit = "Pa", meaning = "pressure far from the droplet" },
  rho1 = { above = 0, unit = "kg/m³", meaning = "density of the liquid" },
  rho2 = { above = 0, unit = "kg/m³", meaning = "density of the gas" },
}

---@param written table<string, any> a case's `parameters`
---@return table<string, any> the same, with the units, ranges and meanings of a droplet's
function droplet.parameters(written)
  local all = util.merged(written)
  for name, given in pairs(written) do
    if DECLARATIONS[name] then
      local own = type(given) == "table" and given or { default = given }
      all[name] = util.merged(DECLARATIONS[name], own)
    end
  end
  return all
end

local keys_of = setmetatable({}, { __mode = "k" }) -- by flow

---@param p table<string, any> a case's parameters
---@return userdata flow in free space
function droplet.from_parameters(p)
  local keys = util.merged(DEFAULTS)
  for _, name in ipairs(KEYS) do keys[name] = p[name] or keys[name] end
  local flow = flows.new("droplet", keys)
  keys_of[flow] = keys
  return flow
end

---A flow from `from_parameters`, put in the domain if that is periodic; any other flow as it is.
---@param flow any
---@param spec { lower: number[], upper: number[], boundaries: table[]? }
---@return any flow
function droplet.placed(flow, spec)
  if not keys_of[flow] then return flow end
  local periodic = 0
  for axis = 1, #spec.lower do
    local sides = (spec.boundaries or {})[axis]
    if not sides or sides[1] == "periodic" then periodic = periodic + 1 end
  end
  if periodic == 0 then return flow end
  if periodic < #spec.lower then
    failure.input("exact.droplet(p) needs a domain that is periodic along all axes or none; "
      .. "give it a table of keys instead")
  end
  local box = { lower = spec.lower, upper = spec.upper }
  return flows.new("droplet", util.merged(keys_of[flow], box))
end

return droplet
