-- What a checkpoint must share with a run for that run to go on from it. It holds nothing that
-- depends on the build, so that a later release can take a run over.
local probes = require "dropbench.probes"
local util = require "dropbench.util"
local values = require "dropbench.values"

local identity = {}

local FREE = { threads = true, max_steps = true } -- these change no step
local OF_SETUP = {
  "cells", "lower", "upper", "boundaries", "t_start", "gamma1", "pi1", "gamma2", "pi2", "sigma",
}

---@class Identity
---@field case string
---@field key string? the caller's own fingerprint, which stands in for the initial data
---@field parameters table<string, string> as text, and empty if declared but not set
---@field setup table<string, string>
---@field initial table<string, number[]> by variable

---@param value any
---@return string
local function as_text(value)
  if type(value) ~= "table" then return value == nil and "" or values.text(value) end
  return table.concat(util.map(util.sorted_keys(value), function(key)
    return (type(key) == "string" and key .. ":" or "") .. as_text(value[key])
  end), ",")
end

---@param problem Problem
---@param landings number[]
---@param key string?
---@return Identity
function identity.of(problem, landings, key)
  local parameters = {}
  local setup = {
    ["list of output times"] = as_text(landings), ["series interval"] = as_text(problem.interval),
  }
  for name in pairs(problem.case.parameters) do
    parameters[name] = not FREE[name] and as_text(problem.parameters[name]) or nil
  end
  for _, name in ipairs(OF_SETUP) do setup[name] = as_text(problem.spec[name]) end
  local spec = problem.spec
  return { case = problem.case.name, key = key, parameters = parameters, setup = setup,
    initial = key and {} or probes.of(spec.initial, spec, spec.t_start) }
end

---A parameter that only one of the two declares, as after an upgrade, is no difference.
---@param stored Identity
---@param present Identity
---@return string? difference the first, in words about the stored one
function identity.difference(stored, present)
  if stored.case ~= present.case then return ("it is of the case %s"):format(stored.case) end
  for _, group in ipairs { "parameters", "setup" } do
    for _, name in ipairs(util.sorted_keys(stored[group])) do
      local old, new = stored[group][name], present[group][name]
      if new and new ~= old then
        return ("its %s is %s, not %s"):format(name, old == "" and "unset" or old,
          new == "" and "unset" or new)
      end
    end
  end
  if stored.key ~= present.key then return "it was made by another command, script or build" end
  local variable = probes.unlike_variable(stored.initial, present.initial)
  return variable and ("its initial %s is not this script's"):format(variable)
end

return identity
