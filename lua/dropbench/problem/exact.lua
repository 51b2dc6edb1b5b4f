-- Exact solutions for case scripts. See docs/exact-solutions.md.
local droplet = require "dropbench.problem.droplet"
local flows = require "dropbench.problem.flows"
local formulas = require "dropbench.problem.formulas"
local manufactured = require "dropbench.problem.manufactured"
local parameters = require "dropbench.problem.parameters"

local exact = { droplet_parameters = droplet.parameters }

local DOUBLE_DIGITS = 20

---The droplet in equilibrium, at rest or moving, in free space or a periodic box.
---@param keys table its keys, or the parameters that a set-up was given
---@return userdata flow
function exact.droplet(keys)
  if parameters.is_guarded(keys) then return droplet.from_parameters(keys) end
  return flows.new("droplet", keys)
end

---An elliptical column at its greatest stretch: initial data, not a solution.
---@param ellipse table
---@return userdata flow
function exact.ellipse(ellipse) return flows.new("ellipse", ellipse) end

---The Riemann problem between the primitive states `left` and `right`.
---@param riemann table
---@return userdata flow
function exact.riemann(riemann) return flows.new("riemann", riemann) end

---Plane `waves` on a `mean` state, with the source that makes them solve the equations.
---@param keys table
---@return userdata flow
function exact.manufactured(keys) return manufactured.new(keys) end

---A small wave of one `family` on a `mean` state, and the speed of its crests.
---@param wave table
---@return { flow: userdata, speed: number }
function exact.linear_wave(wave) return flows.new("linear_wave", wave) end

---What `dropbench exact NAME key=value… --digits N` gives, as decimal text.
---@param name string
---@param keys table<string, string|number|boolean>?
---@param digits integer?
---@return table<string, string> values
---@return table<string, string> errors their estimated errors
function exact.decimals(name, keys, digits)
  local values, errors = {}, {}
  for _, result in ipairs(formulas.evaluate(name, keys or {}, digits).results) do
    values[result.name], errors[result.name] = result.value, result.error
  end
  return values, errors
end

---The same results as numbers.
---@param name string
---@param keys table<string, string|number|boolean>?
---@return table<string, number>
function exact.values(name, keys)
  local values = exact.decimals(name, keys, math.min(DOUBLE_DIGITS, formulas.max_digits(name)))
  for key, text in pairs(values) do values[key] = tonumber(text) + 0.0 end
  return values
end

---A shock that runs to the right into the state that `keys` gives.
---@param keys table? as for `dropbench exact shock`
---@return { speed: number, behind: table<string, number> } shock with a state of primitives
function exact.shock(keys)
  local s = exact.values("shock", keys)
  return {
    speed = s.speed, behind = { rho1 = s.rho1, rho2 = s.rho2, u = s.u, p = s.p, alpha1 = s.alpha1 },
  }
end

---@param keys table? as for `dropbench exact oscillation-period`
---@return number period in seconds
function exact.oscillation_period(keys) return exact.values("oscillation-period", keys).period end

return exact
