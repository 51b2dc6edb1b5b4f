-- The parameters that every case with a set-up has. A case may change their defaults and ranges.
local parameters = require "dropbench.problem.parameters"
local util = require "dropbench.base.util"

local WITH_GLM = { model = { "glm", "godunov-powell-glm" } }
local WITH_ADER = { scheme = { "dg", "weno" } }
local WITH_LIMITER = { limiter = { "tvd", "weno" } }

-- These go to the solver as they are.
local SOLVER = {
  { "dim", { type = "integer", default = 2, min = 1, max = 3, meaning = "space dimensions" } },
  { "model", { default = "godunov-powell", meaning = "variant of the equations, or FILE.lua",
    choices = { "weak", "godunov-powell", "glm", "godunov-powell-glm" } } },
  { "ch", { default = 20, above = 0, unit = "m/s", when = WITH_GLM,
    meaning = "curl cleaning speed" } },
  { "kappa", { default = 0, min = 0, unit = "1/s", when = WITH_GLM,
    meaning = "damping rate of the cleaning field" } },
  { "glm_energy", { default = false, when = WITH_GLM,
    meaning = "add the cleaning term to the energy equation" } },
  { "kapila", { default = true,
    meaning = "keep K div u in the equation of α1; false is Allaire's model" } },
  { "scheme", { default = "dg", choices = { "dg", "weno", "tvd" },
    meaning = "ADER-DG, ADER-WENO or MUSCL-Hancock" } },
  { "degree", { type = "integer", default = 3, min = 0, max = 9, when = WITH_ADER,
    meaning = "polynomial degree (weno: 1 to 5)" } },
  { "time_order", { type = "integer", min = 1, max = 10, when = WITH_ADER,
    meaning = "order in time; degree + 1 unless given" } },
  { "flux", { default = "hll", choices = { "hll", "rusanov", "hllem" },
    meaning = "Riemann solver" } },
  { "predictor", { default = "primitive", choices = { "primitive", "conservative" },
    when = WITH_ADER, meaning = "variables of the space-time predictor" } },
  { "picard", { default = "growing", choices = { "growing", "full" }, when = WITH_ADER,
    meaning = "time nodes in the predictor's sweeps" } },
  { "limiter", { default = "none", choices = { "none", "tvd", "weno" }, when = { scheme = "dg" },
    meaning = "scheme on the subcells of a troubled cell" } },
  { "slope", { default = "minmod", choices = { "minmod", "mc" },
    when = { { scheme = "tvd" }, { limiter = "tvd" }, { fallback_tvd = true } },
    meaning = "TVD slope limiter" } },
  { "dmp_floor", { default = 1e-4, min = 0, when = WITH_LIMITER,
    meaning = "detector: least overshoot allowed" } },
  { "dmp_range", { default = 1e-3, min = 0, when = WITH_LIMITER,
    meaning = "detector: overshoot as a share of the local range" } },
  { "dmp_relative", { default = 1e-7, min = 0, when = WITH_LIMITER,
    meaning = "detector: overshoot as a share of the local size" } },
  { "dmp_variables", { default = "conserved", choices = { "conserved", "primitive" },
    when = WITH_LIMITER, meaning = "detector: the variables that it bounds" } },
  { "dmp_form", { default = "scaled", choices = { "scaled", "printed" }, when = WITH_LIMITER,
    meaning = "detector: ours, or as the paper prints it" } },
  { "alpha_bound", { default = 0, min = 0, below = 0.5,
    meaning = "scale each cell to keep α1 this far from 0 and 1; 0 for none" } },
  { "fallback", { default = true, when = { WITH_LIMITER, { scheme = { "weno", "tvd" } } },
    meaning = "try first order where finite volumes fail" } },
  { "fallback_tvd", { default = false, when = { { scheme = "weno" }, { limiter = "weno" } },
    meaning = "where WENO fails, try MUSCL-Hancock before first order" } },
  { "exact_mirror", { default = false, when = { scheme = { "dg", "tvd" } },
    meaning = "keep mirror symmetry to the bit, as scheme=weno does" } },
  { "positivity", { default = "phases", choices = { "phases", "mixture" },
    meaning = "densities that must stay positive" } },
  { "cfl", { default = 0.9, above = 0,
    meaning = "factor of the time step; every degree is stable up to 0.92" } },
  { "threads", { type = "integer", min = 1, max = 1024,
    meaning = "threads; OpenMP's choice unless given" } },
}

-- These steer the run loop.
local RUN = {
  { "cells", { type = "mesh", default = 16,
    meaning = "cells along the longest side, or by axis as 640x320" } },
  { "t_end", { default = 1, min = 0, unit = "s", meaning = "final time" } },
  { "max_steps", { type = "integer", min = 0, meaning = "stop after this many steps" } },
  { "interval", { min = 0, unit = "s",
    meaning = "time between samples of the time series; 0 for none" } },
  { "snapshots", { type = "list", unit = "s", meaning = "times to land on and observe" } },
}

local keys = {
  solver = util.map(SOLVER, function(entry) return entry[1] end),
  names = {}, -- in the order of the lists above
}

-- The common keys that state the problem. The others say how we solve it.
local OF_PROBLEM = { "dim", "model", "ch", "kappa", "glm_energy", "kapila", "cells", "t_end" }

-- Release 1.0 lacked these, so a case may have a parameter of its own by such a name.
local LATER = { "kapila", "dmp_form", "alpha_bound", "fallback_tvd", "exact_mirror" }

local declarations = {}
for i, entry in ipairs(util.extend(util.merged(SOLVER), RUN)) do
  keys.names[i], declarations[entry[1]] = entry[1], entry[2]
end
keys.declared = parameters.declare(declarations)
keys.declared.model.scripts = true
for _, name in ipairs(LATER) do keys.declared[name].later = true end
keys.of_our_solver = util.filter(keys.names, function(name)
  return not util.index_of(OF_PROBLEM, name)
end)

---@param prepared Problem
---@return table<string, any> the parameters that any solver shares, other than the mesh
function keys.of_problem(prepared)
  local kept = util.merged(prepared.parameters)
  if prepared.case.solvers then kept.solver = nil end -- otherwise it is the case's own
  for _, name in ipairs(util.extend({ "cells" }, keys.of_our_solver)) do kept[name] = nil end
  return kept
end

---@param declared table<string, Parameter> a case's
---@param name string
---@return boolean whether a later key's name is that of a parameter of the case's own
function keys.is_shadowed(declared, name)
  return util.index_of(LATER, name) ~= nil and not declared[name].later
end

---The names in `map`: the common keys in their order, then the others by alphabet.
---@param map table<string, any>
---@return string[]
function keys.ordered(map)
  local names = util.filter(keys.names, function(name) return map[name] ~= nil end)
  for _, name in ipairs(util.sorted_keys(map)) do
    if not keys.declared[name] then names[#names + 1] = name end
  end
  return names
end

return keys
