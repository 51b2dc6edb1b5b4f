-- dropbench list: the shipped cases, or one case's parameters and studies.
local cases = require "dropbench.case"
local catalogue = require "dropbench.case.catalogue"
local json = require "dropbench.base.json"
local keys = require "dropbench.problem.keys"
local models = require "dropbench.problem.models"
local options = require "dropbench.report.options"
local parameters = require "dropbench.problem.parameters"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local command = { name = "list", summary = "Show the cases, or one case's parameters and studies." }

local WIDTH = 96

---@param parser table
function command.configure(parser)
  parser:argument("CASE", "A shipped name or the path of a script.")
    :argname("CASE"):target("case"):args("?")
  parser:argument("key=value", "Other defaults; model=FILE adds that model's parameters.")
    :argname("key=value"):target("assignments"):args("*")
  options.add_json(parser)
end

---@param case Case
---@return table
local function description_of(case)
  local declared = models.declared(case.parameters)
  local described, defaults = json.object {}, parameters.complete(declared, {})
  for name, parameter in pairs(declared) do
    described[name] = util.merged(parameter, { when = models.named(parameter.when) })
    described[name].changed = nil
    described[name].derived = type(parameter.default) == "function" or nil
    described[name].default = defaults[name]
  end
  return {
    name = case.name, title = case.title, citation = case.citation, runnable = case.setup ~= nil,
    description = case.description and util.paragraph(case.description),
    parameters = described,
    quantities = util.map(util.sorted_keys(case.quantities), function(id)
      return { id = id, name = case.quantities[id].name, unit = case.quantities[id].unit }
    end),
    claims = util.map(case.claims, function(claim)
      return { id = claim.id, where = claim.where, says = claim.says }
    end),
    studies = util.map(case.studies, function(study)
      return {
        name = study.name, title = study.title, tiers = study.tiers,
        description = study.description and util.paragraph(study.description),
        reduced = study.reduced and util.paragraph(study.reduced),
      }
    end),
  }
end

---@param text string
---@param indent string
local function print_wrapped(text, indent)
  local line = indent
  for word in util.one_line(text):gmatch("[^ ]+") do
    if line ~= indent and (utf8.len(line .. word) or #line + #word) >= WIDTH then
      options.print(line)
      line = indent
    end
    line = line .. (line == indent and "" or " ") .. word
  end
  options.print(line)
end

---@param parameter Parameter
---@return string[]
local function parameter_row(parameter)
  local allowed = parameter.choices
    and table.concat(util.map(parameter.choices, values.text), ", ")
    or (parameter.type .. " " .. values.range_text(parameter)):gsub(" $", "")
  local condition = parameters.condition_text(parameter)
  local default = type(parameter.default) == "number" and ("%.9g"):format(parameter.default)
    or parameter.default == nil and "" or values.text(parameter.default)
  return { parameter.name, default, parameter.unit or "",
    ("%s[%s]%s%s"):format(parameter.meaning and parameter.meaning .. " " or "", allowed,
      condition == "" and "" or " with " .. condition,
      parameter.derived and "; its default follows other parameters" or "") }
end

---@param case table from description_of
local function print_case(case)
  print_wrapped(case.name .. ": " .. case.title, "")
  for _, key in ipairs { "citation", "description" } do
    if case[key] then
      options.print()
      print_wrapped(case[key], "")
    end
  end
  if next(case.parameters) then
    options.print()
    options.print_table({ "parameter", "default", "unit", "meaning" },
      util.map(keys.ordered(case.parameters), function(name)
        return parameter_row(case.parameters[name])
      end))
  end
  options.print(#case.studies > 0 and "\nStudies" or "\nIt has no studies.")
  for _, study in ipairs(case.studies) do
    local tiers = table.concat(study.tiers, ", ")
    print_wrapped(("%s (%s): %s"):format(study.name, tiers, study.title), "  ")
    if study.description then print_wrapped(study.description, "      ") end
    if study.reduced then print_wrapped("Reduced: " .. study.reduced, "      ") end
  end
  if not case.claims[1] then return end
  options.print "\nClaims"
  for _, claim in ipairs(case.claims) do
    print_wrapped(claim.id .. (claim.where and (" (%s)"):format(claim.where) or "")
      .. (claim.says and ": " .. claim.says or ""), "  ")
  end
  options.print "\nQuantities"
  for _, quantity in ipairs(case.quantities) do
    print_wrapped(quantity.id .. ": " .. quantity.name
      .. (quantity.unit and (" (%s)"):format(quantity.unit) or ""), "  ")
  end
end

---@param arguments table
---@return integer status
function command.run(arguments)
  local names = arguments.case and { arguments.case } or catalogue.names()
  local listed = util.map(names, function(name)
    return description_of(cases.with_defaults(catalogue.load(name),
      parameters.assignments(arguments.assignments)))
  end)
  if arguments.json then
    options.print(json.encode { format = "dropbench-cases", version = 1, cases = listed })
  elseif arguments.case then
    print_case(listed[1])
  else
    options.print_table({ "case", "title" },
      util.map(listed, function(case) return { case.name, case.title } end))
  end
  return 0
end

return command
