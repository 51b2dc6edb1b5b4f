-- A case: a problem's parameters and set-up, and the studies that make claims about it.
local failure = require "dropbench.failure"
local keys = require "dropbench.keys"
local parameters = require "dropbench.parameters"
local solvers = require "dropbench.solvers"
local util = require "dropbench.util"
local values = require "dropbench.values"

local case = { TIERS = { "quick", "nightly", "paper" } }

---@class StudyDefinition
---@field name string unique in its case
---@field title string
---@field description string?
---@field tiers string[] the tiers that run it, lowest first
---@field reduced string? how it falls short of the full problem
---@field run fun(t: Study)

---@class Case
---@field name string
---@field title string
---@field citation string?
---@field description string?
---@field parameters table<string, Parameter>
---@field setup (fun(p: table): Setup)? absent if the case runs no simulation
---@field setup_place string? the file and line where it starts
---@field refuses (fun(p: table): string|false|nil)? why the set-up cannot take these parameters
---@field measure (fun(run: Run, state: State): table)?
---@field periods (fun(p: table): table[])? what `score` compares a period with
---@field solvers table<string, Solver>? other programs that can solve it
---@field pictures string[] the variables that `run --out` draws
---@field studies StudyDefinition[]
---@field shipped boolean
---@field changed table<string, any>? defaults that the user changed
---@field own_parameters table<string, Parameter>? as they were before that
local Case = {}

---A script that holds a case is the same script wherever that case was found.
---@param held Case
---@return table
function Case.__fingerprint(held)
  return util.merged(held, { script = false, setup_place = false, inputs = false,
    loaded_from = false, solvers = false })
end

local FIELDS = {
  title = "string?", citation = "string?", description = "string?", parameters = "table?",
  setup = "function?", measure = "function?", pictures = "table?", studies = "table?",
  periods = "function?", solvers = "table?", refuses = "function?",
}
local STUDY_FIELDS = {
  name = "string?", title = "string?", description = "string?", tier = "string|table?",
  reduced = "string?", run = "function",
}

---@param name any
function case.check_tier(name)
  if not util.index_of(case.TIERS, name) then failure.unknown("tier", name, case.TIERS) end
end

---A tier's name stands for that tier and the higher ones; a list for exactly those in it.
---@param tier string|string[]
---@return string[]
local function tiers_of(tier)
  local named = util.as_list(tier)
  for _, name in ipairs(named) do case.check_tier(name) end
  local tiers = {}
  for _, name in ipairs(case.TIERS) do
    if util.index_of(named, name) or (type(tier) == "string" and #tiers > 0) then
      tiers[#tiers + 1] = name
    end
  end
  if #tiers == 0 then failure.input("a study must belong to at least one tier") end
  return tiers
end

---@param definitions table[]
---@return StudyDefinition[]
local function studies_of(definitions)
  if #util.sorted_keys(definitions) ~= #definitions then
    failure.input("studies must be a list: studies = { { run = function(t) ... end } }")
  end
  local studies, taken = {}, {}
  for i, study in ipairs(definitions) do
    failure.check_fields("study " .. i, study, STUDY_FIELDS)
    local name = study.name or "study-" .. i
    if not name:find("^%w[%w_.-]*$") then
      failure.input("'%s' cannot name a study: use letters, digits, '-', '_' and '.'", name)
    elseif taken[name] then
      failure.input("two studies are named '%s'", name)
    end
    taken[name] = true
    studies[i] = {
      name = name, title = study.title or study.name or "Study " .. i,
      description = study.description, tiers = tiers_of(study.tier or "quick"),
      reduced = study.reduced, run = study.run,
    }
  end
  return studies
end

---@param definition table
---@param inherited table<string, Parameter>?
---@param inherited_solvers table<string, Solver>?
---@return Case
local function build(definition, inherited, inherited_solvers)
  local others = solvers.declare(definition.solvers, inherited_solvers)
  if others and not definition.setup then failure.input("a case with solvers needs a setup") end
  if others then inherited = solvers.parameters(inherited, others) end
  return setmetatable(util.merged(definition, {
    solvers = definition.solvers and (others or {}) or others,
    parameters = parameters.declare(definition.parameters or {}, inherited),
    pictures = definition.pictures or { "alpha1", "p" },
    studies = studies_of(definition.studies or {}),
  }), Case)
end

---@param setup function?
---@return string?
local function place_of(setup)
  local defined = setup and debug.getinfo(setup, "S")
  return defined and failure.is_script(defined)
    and ("%s:%d"):format(defined.source:sub(2), defined.linedefined) or nil
end

---@param definition table see FIELDS
---@return Case
function case.new(definition)
  failure.check_fields("the case", definition, FIELDS)
  return build(util.merged(definition, { setup_place = place_of(definition.setup) }),
    definition.setup and keys.declared)
end

---A case with all that `base` says of its problem, as changed. A new set-up is called as
---setup(p, the base's set-up), and may take what the base refuses.
---Citation and studies speak of the base alone: they stay.
---@param base Case
---@param changes table see FIELDS
---@return Case
function case.derive(base, changes)
  failure.check_fields("the case", changes, FIELDS)
  local definition = util.merged({
    setup = base.setup, measure = base.measure, pictures = base.pictures, periods = base.periods,
    setup_place = place_of(changes.setup) or base.setup_place,
    refuses = not changes.setup and base.refuses or nil,
  }, changes)
  if changes.setup and base.setup then
    definition.setup = function(p) return changes.setup(p, base.setup(p)) end
  end
  return build(definition, util.merged(definition.setup and keys.declared, base.parameters),
    base.solvers)
end

---The same case, studies included, with other defaults. A value that is the default already is no
---change. One in place of a function is, since the function follows the other parameters.
---@param base Case
---@param given table<string, any>
---@return Case
function case.with_defaults(base, given)
  local changed, declared = parameters.read(base.parameters, given), util.merged(base.parameters)
  for name, value in pairs(changed) do
    local default = declared[name].default
    if type(default) == type(value) and values.text(default) == values.text(value) then
      changed[name] = nil
    end
    declared[name] = util.merged(declared[name], { default = value })
  end
  return setmetatable(util.merged(base,
    { parameters = declared, changed = changed, own_parameters = base.parameters }), Case)
end

---@param value any
---@return boolean
function case.is_case(value) return getmetatable(value) == Case end

return case
