-- The other solvers that a case can drive, and the parameter `solver` that chooses among them.
local columns = require "dropbench.case.columns"
local failure = require "dropbench.base.failure"
local keys = require "dropbench.problem.keys"
local util = require "dropbench.base.util"

local solvers = { OURS = "dropbench" }

local FIELDS = {
  command = "function", timeout = "number", averages = "boolean?", ghosts = "boolean?",
  variables = "table?", columns = "table?", format = "string?", keep = "boolean?",
}
local FORMATS = { "csv", "hdf5" }

---@class Solver
---@field name string
---@field command fun(p: table, job: table): (string|number)[]
---@field timeout number seconds of wall time
---@field folder string of the script that defined it, with a final slash
---@field averages boolean?
---@field ghosts boolean?
---@field variables string[]? those that it starts from
---@field mapping table<string, string> of the columns of its result
---@field format "csv"|"hdf5"
---@field keep boolean? its files, even after a good run

---@param name any
---@param definition table see FIELDS
---@return Solver
local function declare_one(name, definition)
  if type(name) ~= "string" or not name:find("^%w[%w_.-]*$") or name == solvers.OURS then
    failure.input("'%s' cannot name a solver: use letters, digits, '-', '_' and '.', and not '%s'",
      tostring(name), solvers.OURS)
  end
  failure.check_fields("solver " .. name, definition, FIELDS)
  if not (util.is_finite(definition.timeout) and definition.timeout > 0) then
    failure.input("the timeout of solver %s must be a positive number of seconds", name)
  elseif not util.index_of(FORMATS, definition.format or "csv") then
    failure.unknown("format", definition.format, FORMATS)
  end
  local words = util.map(util.sorted_keys(definition.columns or {}), function(ours)
    return ("%s=%s"):format(ours, definition.columns[ours])
  end)
  local folder = debug.getinfo(definition.command, "S").source:match("^@(.*/)") or "./"
  return util.merged({ format = "csv" }, definition,
    { name = name, mapping = columns.mapping(words), folder = folder })
end

---@param definitions table<string, table>?
---@param inherited table<string, Solver>?
---@return table<string, Solver>? nil if there are none
function solvers.declare(definitions, inherited)
  local declared = util.merged(inherited)
  for name, definition in pairs(definitions or {}) do
    declared[name] = declare_one(name, definition)
  end
  return next(declared) and declared or nil
end

---Adds `solver`, and makes the parameters of our own solver apply to it alone.
---@param parameters table<string, Parameter>
---@param declared table<string, Solver>
---@return table<string, Parameter>
function solvers.parameters(parameters, declared)
  local changed = util.merged(parameters)
  changed.solver = util.merged({ name = "solver", default = solvers.OURS }, parameters.solver, {
    type = "choice", meaning = "the program that solves",
    choices = util.extend({ solvers.OURS }, util.sorted_keys(declared)),
  })
  for _, name in ipairs(keys.of_our_solver) do
    if changed[name] and not changed[name].when then
      changed[name] = util.merged(changed[name], { when = { solver = solvers.OURS } })
    end
  end
  return changed
end

return solvers
