-- A case: a problem's parameters and set-up, and the studies that make claims about it.
local claims = require "dropbench.study.claims"
local failure = require "dropbench.base.failure"
local judge = require "dropbench.study.claims.judge"
local keys = require "dropbench.problem.keys"
local models = require "dropbench.problem.models"
local parameters = require "dropbench.problem.parameters"
local performing = require "dropbench.study"
local solvers = require "dropbench.case.solvers"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local case = {
  TIERS = { "quick", "nightly", "paper" },
  loading = {}, -- paths of the scripts now running, innermost last
}

---@class StudyDefinition
---@field name string unique in its case
---@field title string
---@field description string?
---@field tiers string[] the tiers that run it, lowest first
---@field reduced string? how it falls short of the full problem
---@field runs table? a sweep, on which the case's claims are judged
---@field overrides table its own `sampling`, `observe` and `label`, and `pins` if it has none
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
---@field quantities table<string, Quantity>
---@field claims Claim[]
---@field figures FigureRecord[]
---@field table table? the ids of the quantities that a study's table shows, and its wording
---@field label (fun(run: Run): string)?
---@field every_run table? parameters of every study that has `runs`
---@field sampling { field: table?, cut: table? }? options for the figures' fields and cuts
---@field observe (fun(state: State): table)? what else those studies' runs observe
---@field clock { unit: number, name: string }? in which the figures count time
---@field models Model[]? the scripted ones that its definition names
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
  quantities = "table?", claims = "table?", figures = "table?", table = "table?",
  label = "function?", every_run = "table?", sampling = "table?", observe = "function?",
  clock = "table?", pins = "table?",
}
local SAMPLING = { field = "table?", cut = "table?" }
local STUDY_FIELDS = {
  name = "string?", title = "string?", description = "string?", tier = "string|table?",
  reduced = "string?", run = "function?", runs = "table?", sampling = "table?",
  observe = "function?", label = "function?", pins = "boolean?",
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
---@param owner Case
---@return StudyDefinition[]
local function studies_of(definitions, owner)
  if #util.sorted_keys(definitions) ~= #definitions then
    failure.input("studies must be a list: studies = { { run = function(t) ... end } }")
  end
  local studies, taken = {}, {}
  for i, study in ipairs(definitions) do
    failure.check_fields("study " .. i, study, STUDY_FIELDS)
    if not (study.run or study.runs) then
      failure.input("study %d needs the field 'run' or 'runs'", i)
    end
    failure.check_fields("sampling", study.sampling or {}, SAMPLING)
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
      reduced = study.reduced, runs = study.runs,
      overrides = { sampling = study.sampling, observe = study.observe, label = study.label,
        pins = study.pins },
    }
    studies[i].run = not study.runs and study.run
      or function(t) performing.of_runs(t, owner, studies[i], study.run) end
  end
  return studies
end

---@param definition table
---@param inherited table<string, Parameter>?
---@param inherited_solvers table<string, Solver>?
---@param inherited_quantities table<string, Quantity>?
---@return Case
local function build(definition, inherited, inherited_solvers, inherited_quantities)
  local others = solvers.declare(definition.solvers, inherited_solvers)
  if others and not definition.setup then failure.input("a case with solvers needs a setup") end
  if others then inherited = solvers.parameters(inherited, others) end
  failure.check_fields("sampling", definition.sampling or {}, SAMPLING)
  if definition.clock then
    failure.check_fields("the clock", definition.clock, { unit = "number", name = "string" })
  end
  local named = definition.setup
    and models.load_named(definition, (case.loading[#case.loading] or ""):match("^.*/")) or {}
  local built = setmetatable(util.merged(definition, {
    models = named[1] and table.move(named, 1, #named, 1, {}),
    solvers = definition.solvers and (others or {}) or others,
    parameters = parameters.declare(definition.parameters or {}, inherited),
    pictures = definition.pictures or { "alpha1", "p" },
  }), Case)
  built.studies = studies_of(definition.studies or {}, built)
  claims.declare(built, definition, inherited_quantities)
  judge.require_subjects(built)
  return built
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
---Citation, claims, figures and studies speak of the base alone: they stay.
---@param base Case
---@param changes table see FIELDS
---@return Case
function case.derive(base, changes)
  failure.check_fields("the case", changes, FIELDS)
  local definition = util.merged({
    setup = base.setup, measure = base.measure, pictures = base.pictures, periods = base.periods,
    setup_place = place_of(changes.setup) or base.setup_place,
    refuses = not changes.setup and base.refuses or nil, label = base.label, clock = base.clock,
  }, changes)
  if changes.setup and base.setup then
    definition.setup = function(p) return changes.setup(p, base.setup(p)) end
  end
  return build(definition, util.merged(definition.setup and keys.declared, base.parameters),
    base.solvers, base.quantities)
end

---The same case, studies included, with other defaults. A value that is the default already is no
---change. One in place of a function is, since the function follows the other parameters.
---@param base Case
---@param given table<string, any>
---@return Case
function case.with_defaults(base, given)
  local read, declared = models.read(base.parameters, given), util.merged(base.parameters)
  local own, scripted = models.declared(base.parameters, read.model)
  local changed = models.named(read)
  for name, value in pairs(read) do
    local default = (declared[name] or own[name]).default
    if default == value or value ~= scripted and type(default) == type(value)
      and values.text(default) == values.text(value) then
      changed[name] = nil
    end
    declared[name] = declared[name] and util.merged(declared[name], { default = value })
  end
  if scripted then declared.model = util.merged(declared.model, { changed = read }) end
  return setmetatable(util.merged(base,
    { parameters = declared, changed = changed, own_parameters = base.parameters }), Case)
end

---@param value any
---@return boolean
function case.is_case(value) return getmetatable(value) == Case end

return case
