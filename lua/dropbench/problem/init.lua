-- A problem: one case with all its parameters chosen, checked and ready for the solver.
local droplet = require "dropbench.problem.droplet"
local failure = require "dropbench.base.failure"
local flows = require "dropbench.problem.flows"
local keys = require "dropbench.problem.keys"
local manufactured = require "dropbench.problem.manufactured"
local models = require "dropbench.problem.models"
local native = require "dropbench.native.solver"
local parameters = require "dropbench.problem.parameters"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local problem = {}

---@class Setup what a case's set-up returns
---@field domain { lower: number|number[], upper: number|number[] }
---@field fluids { gamma1: number, pi1: number, gamma2: number, pi2: number, sigma: number? }
---@field solution any? the exact flow
---@field initial any? the flow to start from; the solution by default
---@field boundaries table[]? { low, high } for each axis; periodic by default
---@field gravity number[]? its components along x, y and z
---@field t_start number?
---@field cells integer[]? in place of the counts that the parameter `cells` gives

---@class Problem
---@field case Case
---@field parameters table<string, any>
---@field declared table<string, Parameter> the case's parameters, and those of a scripted model
---@field scripted Scripted?
---@field spec table for the native solver
---@field solution any?
---@field external Solver? the other program that solves it
---@field label string? for the progress line
---@field compares_threads boolean? its study or sweep is about the number of threads
---@field interval number between samples of the time series; 0 for none
---@field snapshots number[] in order

local SETUP_FIELDS = {
  domain = "table", fluids = "table", solution = "function|userdata?",
  initial = "function|userdata?", boundaries = "table?", t_start = "number?", cells = "table?",
  gravity = "table?",
}
local DOMAIN_FIELDS = { lower = "number|table", upper = "number|table" }
local FLUID_FIELDS = {
  gamma1 = "number", pi1 = "number", gamma2 = "number", pi2 = "number", sigma = "number?",
}

---@param domain table
---@param dim integer
---@return number[] lower
---@return number[] upper
local function corners(domain, dim)
  failure.check_fields("domain", domain, DOMAIN_FIELDS)
  local lower, upper = {}, {}
  for axis = 1, dim do
    lower[axis] = type(domain.lower) == "table" and domain.lower[axis] or domain.lower
    upper[axis] = type(domain.upper) == "table" and domain.upper[axis] or domain.upper
    if not (util.is_finite(lower[axis]) and util.is_finite(upper[axis])) then
      failure.input("the domain's lower and upper each need a finite number for axis %d", axis)
    end
    if lower[axis] >= upper[axis] then
      failure.input("the domain's lower must be below its upper along axis %d", axis)
    end
  end
  return lower, upper
end

---One acceleration has one form, so that it gives a run one identity.
---@param given table
---@param dim integer
---@return number[]? its three components, unless all are zero
local function gravity_of(given, dim)
  if #given < dim or #given > 3 or #util.sorted_keys(given) ~= #given then
    failure.input("with dim=%d, gravity must be a list of %s numbers, such as { %s-9.81 }", dim,
      ({ "1 to 3", "2 or 3", "3" })[dim], ("0, "):rep(dim - 1))
  end
  local gravity, acts = { 0.0, 0.0, 0.0 }, false
  for i, component in ipairs(given) do
    if not util.is_finite(component) then
      failure.input("component %d of gravity must be a finite number", i)
    end
    gravity[i], acts = component + 0.0, acts or component ~= 0
  end
  if dim == 2 and gravity[3] ~= 0 then
    failure.input("gravity has a third component, but a 2-D run has no velocity along z")
  end
  return acts and gravity or nil
end

---@param setup any what the case's set-up returned
---@param p table<string, any>
---@return table spec without its mesh, boundaries and flow
local function spec_of(setup, p)
  failure.check_fields("the result of setup", setup, SETUP_FIELDS)
  failure.check_fields("fluids", setup.fluids, FLUID_FIELDS)
  if not (setup.initial or setup.solution) then
    failure.input("the result of setup needs 'initial' or 'solution'")
  elseif type(p.t_end) ~= "number" then
    failure.input("the parameter t_end must be a number, not %s", type(p.t_end))
  end
  local spec = util.merged({ sigma = p.sigma or 0 }, setup.fluids)
  for _, name in ipairs(keys.solver) do spec[name] = p[name] end
  spec.lower, spec.upper = corners(setup.domain, p.dim)
  spec.gravity = setup.gravity and gravity_of(setup.gravity, p.dim)
  return spec
end

---One count is that of the longest side; the others follow, so that cells are nearly square.
---@param mesh integer|string
---@param lower number[]
---@param upper number[]
---@return integer[]
local function cell_counts(mesh, lower, upper)
  if type(mesh) == "string" then
    local counts = util.map(values.split(mesh, "x"), tonumber)
    if #counts ~= #lower then
      failure.input("cells=%s has %d counts, but dim=%d", mesh, #counts, #lower)
    end
    return counts
  end
  local counts, longest = {}, 0
  for axis = 1, #lower do longest = math.max(longest, upper[axis] - lower[axis]) end
  for axis = 1, #lower do
    counts[axis] = math.max(1, math.floor(mesh * ((upper[axis] - lower[axis]) / longest) + 0.5))
  end
  return counts
end

---Refuses a mesh that our solver could not run on this machine.
---@param spec table
local function check_fits(spec)
  local needed = failure.as_input(native.plan, spec).bytes
  local available = system.machine().memory_bytes
  if available and available > 0 and needed > available then
    failure.input("cells=%s needs %s of memory, and this machine has %s",
      table.concat(spec.cells, "x"), util.size_text(needed), util.size_text(available))
  end
end

---Times in order, each once. Those outside the run are an error, unless `lenient`.
---@param name string
---@param times number[]
---@param t_start number
---@param t_end number
---@param lenient boolean?
---@return number[]
function problem.times_within(name, times, t_start, t_end, lenient)
  local kept = {}
  for _, time in ipairs(failure.check_list(name, times)) do
    if util.is_finite(time) and time >= t_start and time <= t_end then
      if not util.index_of(kept, time) then kept[#kept + 1] = time end
    elseif not lenient then
      failure.input("%s has the time %s, but the run goes from %s to t_end=%s", name,
        values.text(time), values.text(t_start), values.text(t_end))
    end
  end
  table.sort(kept)
  return kept
end

---The times that the steps must land on, in order; the last is t_end.
---@param prepared Problem
---@param watch Watch
---@return number[]
function problem.landings(prepared, watch)
  local set = { [prepared.parameters.t_end] = true }
  for _, time in ipairs(util.extend(util.merged(prepared.snapshots), watch.at or {})) do
    set[time] = true
  end
  local times = util.sorted_keys(set)
  table.sort(times)
  return times
end

---Calls the case's set-up, and refuses what the solver or this machine could not run.
---@param case Case
---@param p table<string, any> resolved parameters
---@param given table<string, any> those that are not defaults
---@param any_size boolean? do not ask whether our solver could run it here
---@param model Model? the scripted one that `p` names; without it, our solver would run the base
---@return Problem
function problem.new(case, p, given, any_size, model)
  if not case.setup then
    failure.input("%s has no simulation to run; try 'dropbench verify %s'", case.name, case.name)
  end
  if type(p.model) == "table" then
    failure.input("a scripted model can be the default of model, but not the result of a function")
  end
  local declared = model and models.declared(case.parameters, model) or case.parameters
  local objection = case.refuses and case.refuses(parameters.guarded(declared, p))
  if objection then failure.input("%s", objection) end
  local setup = case.setup(parameters.guarded(declared, p))
  local spec = failure.within(case.setup_place or case.name, spec_of, setup, p)
  spec.cells = setup.cells or cell_counts(p.cells, spec.lower, spec.upper)
  spec.t_start = setup.t_start or 0
  for _, name in ipairs(keys.solver) do
    if keys.is_shadowed(case.parameters, name) then spec[name] = nil end
  end
  if p.t_end < spec.t_start then
    failure.input("t_end=%s is before the start, %s", values.text(p.t_end), spec.t_start)
  end
  local external = case.solvers and case.solvers[p.solver]
  local scripted = model and not external and models.extend(model, declared, p, spec) or nil
  setup = scripted and manufactured.for_model(setup, scripted.trace) or setup
  spec.boundaries = setup.boundaries and table.move(setup.boundaries, 1, p.dim, 1, {})
  if not (external or any_size) then check_fits(spec) end
  local solution = droplet.placed(setup.solution, spec)
  flows.check_model(solution, p.kapila)
  spec.initial = droplet.placed(setup.initial, spec) or solution
  if external and not solution then
    failure.input("%s has no exact solution to score the solver %s against", case.name, p.solver)
  end

  -- A shortened run may leave out snapshots that the case takes by default.
  local by_default = given.snapshots == nil
  return {
    case = case, parameters = p, spec = spec, solution = solution, interval = p.interval or 0,
    external = external, declared = declared, scripted = scripted,
    snapshots = problem.times_within("snapshots", p.snapshots or {}, spec.t_start, p.t_end,
      by_default),
  }
end

return problem
