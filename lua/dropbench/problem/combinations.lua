-- The distinct sets of parameters that a sweep's lists of values make.
local failure = require "dropbench.base.failure"
local keys = require "dropbench.problem.keys"
local models = require "dropbench.problem.models"
local parameters = require "dropbench.problem.parameters"
local util = require "dropbench.base.util"

local combinations = {}

local MAX_COMBINATIONS = 10000

---Every combination of the choices. Cells vary fastest.
---@param declared table<string, Parameter>
---@param choices table<string, any> a value, or a list of values, by parameter
---@return table<string, any>[]
local function product(declared, choices)
  local names = keys.ordered(choices)
  if choices.cells then table.insert(names, table.remove(names, util.index_of(names, "cells"))) end
  local found = { {} }
  for _, name in ipairs(names) do
    local is_list = parameters.find(declared, name).type == "list"
    local options = is_list and { choices[name] } or util.as_list(choices[name])
    failure.check_list(name, options)
    if #options == 0 then failure.input("%s has no values to sweep over", name) end
    if #found * #options > MAX_COMBINATIONS then
      failure.input("a sweep can have at most %d combinations", MAX_COMBINATIONS)
    end
    found = util.crossed(found, util.each(name, options))
  end
  return found
end

---The resolved parameters of each distinct run. A parameter that does not apply to a combination
---is dropped from it, so combinations that differ only there are one run.
---@param declared table<string, Parameter>
---@param blocks table<string, any>[] each with a value, or a list of values, by parameter
---@return table<string, any>[]
---@return table<string, Model> the scripted models among them, by name
function combinations.of(declared, blocks)
  local distinct, seen, scripted = {}, {}, {}
  for _, choices in ipairs(failure.check_list("the sweep", blocks)) do
    if type(choices) ~= "table" then failure.input("a sweep needs a table of parameters") end
    local by_any = models.declared_by_any(declared, choices.model)
    for _, combination in ipairs(product(by_any, choices)) do
      local own = models.declared(declared, combination.model)
      for name in pairs(combination) do
        if not own[name] then combination[name] = nil end -- it is another model's
      end
      local resolved, model = models.resolve(declared, combination)
      if model and (scripted[model.name] or model) ~= model then
        failure.input("two models are named '%s', at %s and %s", model.name,
          scripted[model.name].place, model.place)
      end
      if model then scripted[model.name] = model end
      local identity = parameters.text(resolved)
      if not seen[identity] then seen[identity], distinct[#distinct + 1] = true, resolved end
    end
  end
  return distinct, scripted
end

return combinations
