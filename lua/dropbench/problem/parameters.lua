-- Declared parameters, and the key=value words that set them.
local failure = require "dropbench.base.failure"
local model = require "dropbench.model"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local parameters = {}

---@class Parameter
---@field name string
---@field type "number"|"integer"|"boolean"|"choice"|"text"|"mesh"|"list"
---@field default any? a value, or a function of the other parameters; without one, nil unless given
---@field min number?
---@field max number?
---@field above number?
---@field below number?
---@field choices string[]?
---@field unit string?
---@field meaning string?
---@field when table? values of other parameters under which it applies, or a list of such tables
---@field scripts boolean? it also takes a scripted model; see models.lua
---@field changed table<string, any>? the defaults of that model which the user has changed

local FIELDS = {
  type = "string?", default = "any?", choices = "table?", unit = "string?", meaning = "string?",
  min = "number?", max = "number?", above = "number?", below = "number?", when = "table?",
}
local TYPE_OF_DEFAULT = { number = "number", boolean = "boolean", string = "text", table = "list" }

---@param declaration table
---@param key Parameter a common key of the same name
---@return boolean whether it does more than give that key a default or a range
local function is_own(declaration, key)
  local kind = type(declaration.default)
  return declaration.meaning ~= nil
    or kind ~= "nil" and kind ~= "function" and kind ~= type(key.default)
end

---@param name any
---@param declaration any a table of FIELDS, or just the default
---@param inherited Parameter?
---@return Parameter
local function declare_one(name, declaration, inherited)
  if type(name) ~= "string" or not name:find("^[%a_][%w_]*$") then
    failure.input("'%s' cannot name a parameter: use letters, digits and _", tostring(name))
  end
  if type(declaration) ~= "table" or declaration[1] ~= nil or next(declaration) == nil
    or model.is_model(declaration) then
    declaration = { default = declaration }
  end
  failure.check_fields("parameter " .. name, declaration, FIELDS)
  if inherited and inherited.later and is_own(declaration, inherited) then inherited = nil end
  local parameter = util.merged(inherited, declaration, { name = name })
  parameter.type = parameter.type or parameter.choices and "choice"
    or TYPE_OF_DEFAULT[type(parameter.default)] or "number"
  if not util.index_of(values.TYPES, parameter.type) then
    failure.unknown("type of " .. name .. ":", parameter.type, values.TYPES)
  end
  if parameter.type == "choice" and not parameter.choices then
    failure.input("parameter %s needs its choices", name)
  end
  if parameter.default ~= nil and type(parameter.default) ~= "function" then
    parameter.default = values.read(parameter, parameter.default)
  end
  return parameter
end

---@param declared table<string, Parameter>
---@param name any
---@return Parameter
function parameters.find(declared, name)
  return declared[name] or failure.unknown("parameter", name, util.sorted_keys(declared))
end

---Checks declarations. One that names an inherited parameter changes only the fields that it gives.
---@param declarations table<string, any>
---@param inherited table<string, Parameter>?
---@return table<string, Parameter>
function parameters.declare(declarations, inherited)
  local declared = util.merged(inherited)
  for name, declaration in pairs(declarations) do
    declared[name] = declare_one(name, declaration, declared[name])
  end
  for _, parameter in pairs(declared) do
    parameters.check_condition(declared, parameter.when or {},
      "'when' of parameter " .. parameter.name)
  end
  return declared
end

---@param declared table<string, Parameter>
---@param conditions table values, or lists of values, by parameter; or a list of such alternatives
---@param what string names it in a message
function parameters.check_condition(declared, conditions, what)
  for _, condition in ipairs(util.as_list(conditions)) do
    if type(condition) ~= "table" then
      failure.input("%s must name other parameters, as { dim = 3 }", what)
    end
    for other, wanted in pairs(condition) do
      for _, value in ipairs(util.as_list(wanted)) do
        values.read(parameters.find(declared, other), value)
      end
    end
  end
end

---@param conditions table? as above; with none, any parameters meet them
---@param chosen table<string, any>
---@return boolean
function parameters.meet(conditions, chosen)
  for _, condition in ipairs(util.as_list(conditions or { {} })) do
    local holds = true
    for other, wanted in pairs(condition) do
      holds = holds and util.any(util.as_list(wanted), function(value)
        if model.is_model(value) then return value.name == chosen.model_name end
        return value == chosen[other]
      end)
    end
    if holds then return true end
  end
  return false
end

---When a parameter applies, such as "scheme=tvd or limiter=tvd"; empty if it always does.
---@param parameter Parameter
---@return string
function parameters.condition_text(parameter)
  return table.concat(util.map(util.as_list(parameter.when or {}), parameters.text), " or ")
end

---Reads the given values, and only those.
---@param declared table<string, Parameter>
---@param given table<string, any>
---@return table<string, any>
function parameters.read(declared, given)
  local chosen = {}
  for _, name in ipairs(util.sorted_keys(given)) do
    chosen[name] = values.read(parameters.find(declared, name), given[name])
  end
  return chosen
end

---The given values over the defaults. A default that is a function may read any other parameter.
---@param declared table<string, Parameter>
---@param given table<string, any>
---@return table<string, any>
function parameters.complete(declared, given)
  local chosen, computing = parameters.read(declared, given), {}
  setmetatable(chosen, { __index = function(_, name)
    local parameter = parameters.find(declared, name)
    local value = parameter.default
    if type(value) == "function" then
      if computing[name] then failure.input("the default of %s depends on itself", name) end
      computing[name] = true
      value = value(chosen)
      computing[name] = nil
      if value ~= nil then value = values.read(parameter, value) end
    end
    chosen[name] = value
    return value
  end })
  local complete = {}
  for name in pairs(declared) do complete[name] = chosen[name] end
  return complete
end

---The given values over the defaults, without the parameters that do not apply.
---@param declared table<string, Parameter>
---@param given table<string, any>
---@return table<string, any>
function parameters.resolve(declared, given)
  local chosen = parameters.complete(declared, given)
  repeat -- dropping one parameter can drop those that depend on it
    local dropped = false
    for name in pairs(chosen) do
      if not parameters.meet(declared[name].when, chosen) then chosen[name], dropped = nil, true end
    end
  until not dropped
  return chosen
end

---Warns of each given parameter that applies to none of the resolved sets.
---@param declared table<string, Parameter>
---@param given table<string, any>
---@param sets table<string, any>[]
function parameters.warn_unused(declared, given, sets)
  local used = util.merged(table.unpack(sets))
  for _, name in ipairs(util.sorted_keys(given)) do
    if used[name] == nil then
      failure.warn("%s has no effect: it applies only with %s", name,
        parameters.condition_text(declared[name]))
    end
  end
end

---A run that goes on past its first max_steps is the same run.
---@param copy table<string, any>
---@return table<string, any>
local function without_step_limit(copy) return util.merged(copy, { max_steps = false }) end

---A copy for a script to read, in which a misspelt name is an error and not nil. It gives `threads`
---only when asked by name, so that a flow which holds it is the same flow on any threads.
---@param declared table<string, Parameter>
---@param chosen table<string, any>
---@return table<string, any>
function parameters.guarded(declared, chosen)
  local copy, threads = util.merged(chosen), chosen.threads
  copy.threads = nil
  return setmetatable(copy, {
    __name = "parameters",
    __fingerprint = without_step_limit,
    __index = function(_, name)
      if name ~= "model_name" and failure.is_script(debug.getinfo(2, "S")) then
        parameters.find(declared, name)
      end
      if name == "threads" then return threads end
    end,
  })
end

---@param value any
---@return boolean
function parameters.is_guarded(value) return (getmetatable(value) or {}).__name == "parameters" end

---Splits command-line words of the form key=value.
---@param words string[]
---@return table<string, string>
function parameters.assignments(words)
  local given = {}
  for _, word in ipairs(words) do
    local name, text = word:match("^([^=]+)=(.*)$")
    if not name then
      failure.input("expected key=value, with no spaces around '=' or ',', not '%s'", word)
    end
    if given[name] then failure.input("%s is given twice", name) end
    given[name] = text
  end
  return given
end

---A run's parameters as people name them: a scripted model stands in the place of its base.
---@param chosen table<string, any>
---@return table<string, any>
function parameters.shown(chosen)
  if not chosen.model_name then return chosen end
  local shown = util.merged(chosen, { model = chosen.model_name })
  shown.model_name = nil
  return shown
end

---Values as key=value words.
---@param chosen table<string, any>
---@param names string[]? which, in order; all by default
---@return string
function parameters.text(chosen, names)
  local words = {}
  chosen = names and parameters.shown(chosen) or chosen
  for _, name in ipairs(names or util.sorted_keys(chosen)) do
    if chosen[name] ~= nil then words[#words + 1] = name .. "=" .. values.text(chosen[name]) end
  end
  return table.concat(words, " ")
end

return parameters
