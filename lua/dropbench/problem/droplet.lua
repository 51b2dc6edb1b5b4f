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
