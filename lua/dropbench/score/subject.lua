-- What export and score work on: a case with its parameters, at one time.
local catalogue = require "dropbench.case.catalogue"
local failure = require "dropbench.base.failure"
local keys = require "dropbench.problem.keys"
local models = require "dropbench.problem.models"
local parameters = require "dropbench.problem.parameters"
local problem = require "dropbench.problem"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"
local variables = require "dropbench.base.variables"

local subject = {}

---@param flow any
---@param scripted Model
---@return any the flow without that model's own fields, which are neither scored nor exported
local function standard_part(flow, scripted)
  if type(flow) ~= "function" then return flow end
  return function(...)
    local state = flow(...)
    if type(state) ~= "table" then return state end
    state = util.merged(state)
    for _, variable in ipairs(scripted.layout.all) do
      if not util.index_of(variables.PRIMITIVE, variable.name) then state[variable.name] = nil end
    end
    return state
  end
end

---@param name string of a case
---@param words string[] key=value, where the key t is the time
---@param idle string[] parameters that this command has no use for, besides our scheme's
---@return Problem
---@return number? time if one was given
---@return table<string, any> given the parameters that were
function subject.load(name, words, idle)
  local case, given = catalogue.load(name), parameters.assignments(words)
  local time_key = case.parameters.t and "time" or "t"
  local time = given[time_key]
    and values.read({ name = time_key, type = "number" }, given[time_key])
  given[time_key] = nil
  given = models.read(case.parameters, given)
  local unused = util.extend({ case.solvers and "solver" }, keys.of_our_solver)
  for _, key in ipairs(util.extend(unused, idle)) do
    if given[key] ~= nil then
      failure.warn("%s has no effect here%s", key, key == "t_end" and "; the time is t" or "")
    end
  end
  if util.index_of(idle, "cells") then given.cells = nil end -- it would say which axes are flat
  local p, scripted = models.resolve(case.parameters, given)
  parameters.warn_unused(models.declared(case.parameters, given.model), given, { p })
  local prepared = problem.new(case, p, given, true)
  if scripted then
    prepared.solution = standard_part(prepared.solution, scripted)
    prepared.spec.initial = standard_part(prepared.spec.initial, scripted)
  end
  if time and time < prepared.spec.t_start then
    failure.input("%s=%s is before the start, %s", time_key, values.text(time),
      values.text(prepared.spec.t_start))
  end
  return prepared, time or nil, given
end

---The variables that a problem has, as our solver stores them.
---@param prepared Problem
---@param set "primitive"|"conserved"|nil both by default
---@return string[]
function subject.variables(prepared, set)
  local spec, names = prepared.spec, { primitive = {}, conserved = {} }
  for _, variable in ipairs(variables.ALL) do
    if variables.exists(variable, spec.dim) and (spec.ch or not variable.name:find("^psi")) then
      table.insert(names.primitive, variable.name)
      table.insert(names.conserved, variable.conserved)
    end
  end
  return names[set] or variables.both_forms(names.primitive, names.conserved)
end

---@class Reading how the values of a file are meant
---@field averages boolean?
---@field ghosts boolean?

---What the native module needs to evaluate the problem at one time.
---@param prepared Problem
---@param flow any
---@param time number
---@param reading Reading
---@return table
function subject.request(prepared, flow, time, reading)
  local spec, periodic = prepared.spec, {}
  for axis = 1, spec.dim do
    local sides = (spec.boundaries or {})[axis]
    periodic[axis] = not sides or sides[1] == "periodic"
  end
  return {
    spec = spec, flow = flow, time = time, periodic = periodic,
    flat = util.map(spec.cells, function(count) return count == 1 end),
    averages = reading.averages or false, ghosts = reading.ghosts or false,
  }
end

---@param prepared Problem
---@param time number
---@return any flow the exact solution; or at the start, without one, the initial data
function subject.exact_flow(prepared, time)
  local spec = prepared.spec
  return prepared.solution or time == spec.t_start and spec.initial
    or failure.input("%s has no exact solution at t=%s, only initial data at t=%s",
      prepared.case.name, values.text(time), values.text(spec.t_start))
end

return subject
