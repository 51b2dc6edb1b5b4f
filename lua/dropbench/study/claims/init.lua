-- What a case claims, as records: its quantities, claims and figures. This module checks them as
-- the script is loaded; judge.lua, quantities.lua and views.lua act on them. See docs/claims.md.
local captions = require "dropbench.problem.captions"
local checks = require "dropbench.study.checks"
local failure = require "dropbench.base.failure"
local models = require "dropbench.problem.models"
local parameters = require "dropbench.problem.parameters"
local util = require "dropbench.base.util"

local claims = {}

---@alias Selector table|fun(p: table): any values of parameters, as a parameter's `when`; or a test

---@class Quantity
---@field id string? among those of its case
---@field check string? in place of that, the name of its check; a partial record may hold either
---@field of fun(run: Run, time: number?): number|number[]|boolean|nil, string?
---@field name string
---@field unit string?
---@field format string? of its column in a study's table
---@field pin table[] tolerances, each with its `runs` and a `name`; the first that fits counts

---@class Criterion one line of a claim. Its bounds may be functions of the run
---@field quantity Quantity?
---@field runs Selector?
---@field over Selector|"previous"|nil the run by whose value this run's is divided
---@field against table? parameters that make a further run to divide by, from this run's
---@field across (fun(values: number[]): number)? makes one value of those of all the runs
---@field per_family (fun(widths: number[], values: number[]): number?)? the same for each family
---@field name string? of its checks, in which {run} and {other} stand for labels
---@field shown string|false|nil the words under which a reproduction gives its values
---@field judge (fun(t: Study, runs: Run[]))? makes the checks itself

---@class Claim
---@field id string
---@field where string? in a paper
---@field says string?
---@field scope string? what its checks leave open
---@field untested string? why nothing speaks to it
---@field studies string[][] the fullest first; each is a study, or several that count together
---@field in_all boolean it names no studies, and holds in those that have its runs
---@field criteria Criterion[]
---@field written table as the script has it
---@field band table what `t:expect` takes from it

---@class FigureRecord
---@field where string?
---@field studies string[][]
---@field series string[]
---@field field string[]
---@field cut string[]
---@field ids string[] of figures that a study's function draws

local NAMES = "string|table?"
local SELECTOR = "table|function?"
local QUANTITY = { of = "function|string", name = "string?", unit = "string?", format = "string?",
  pin = "table?" }
local PIN = { runs = SELECTOR, name = "string?", relative = "number?", within = "number?",
  reason = "string?" }
local CRITERION = {
  quantity = "string|table|function?", runs = SELECTOR, over = "string|table|function?",
  against = "table?", across = "function?", name = "string?", shown = "string|boolean?",
  judge = "function?", unit = "string?", reason = "string?", deviation = "string|table?",
  pin = "table?", per_family = "function?",
}
for _, key in ipairs(checks.BOUNDS) do CRITERION[key] = "number|function?" end
local CLAIM = util.merged(CRITERION, {
  id = "string", where = "string?", says = "string?", scope = "string?", untested = "string?",
  studies = NAMES,
})
local TAKEN = util.extend({ "reason", "deviation", "unit", "shown" }, checks.BOUNDS)
local FIGURE = {
  where = "string?", studies = NAMES, series = NAMES, field = NAMES, cut = NAMES, ids = NAMES,
  at = "number|table?", runs = SELECTOR, id = "string?", title = "string?", caption = "string?",
  columns = "number?",
}

---The quantity that every case has.
---@type Quantity
claims.FINISHES = { id = "finishes", name = "runs to the end", pin = {}, of = function(run)
  return not run.breakdown and run.time == run.parameters.t_end,
    run.breakdown and captions.breakdown(run.breakdown) or captions.time(run.time)
end }

---@param value any one item, a list, or nothing
---@return any[]
local function listed(value) return value == nil and {} or util.as_list(value) end

---@param selector Selector?
---@param run Run
---@return boolean
function claims.selects(selector, run)
  if type(selector) == "function" then return selector(run.parameters) and true or false end
  -- "glm" chooses the built-in model, and not those that have it as their base.
  return parameters.meet(selector, util.merged(run.parameters, parameters.shown(run.parameters)))
end

---@param selector Selector?
---@param runs Run[]
---@return Run[]
function claims.selected(selector, runs)
  return util.filter(runs, function(run) return claims.selects(selector, run) end)
end

---@param case Case
---@param study StudyDefinition with `runs`
---@return table[] the blocks of its sweep
function claims.blocks(case, study)
  return util.map(study.runs[1] and study.runs or { study.runs }, function(block)
    return util.merged(case.every_run, block)
  end)
end

---@param record { studies: string[][] }
---@param study string
---@return boolean
function claims.is_in(record, study)
  return util.any(record.studies, function(names) return util.index_of(names, study) end)
end

---@param selector any
---@param case Case
local function check_selector(selector, case)
  if type(selector) == "table" then
    parameters.check_condition(models.declared_by_any(case.parameters, case.models), selector,
      "a choice of runs")
  end
end

---@param studies any as written; by default every study with `runs`, the last first
---@param case Case
---@return string[][]
local function alternatives(studies, case)
  local names, declarative = util.map(case.studies, function(study) return study.name end), {}
  for _, study in ipairs(case.studies) do
    if study.runs then table.insert(declarative, 1, study.name) end
  end
  return util.map(failure.check_list("the studies", listed(studies or declarative)), function(each)
    for _, name in ipairs(listed(each)) do
      if not util.index_of(names, name) then failure.unknown("study", name, names) end
    end
    return listed(each)
  end)
end

---@param record table
---@return table its named fields
local function named_part(record)
  local named = {}
  for key, value in pairs(record) do
    if math.type(key) ~= "integer" then named[key] = value end
  end
  return named
end

---@param id string
---@param written table? a tolerance; its list part may refine it for some runs
---@param case Case
---@return table[]
local function pins_of(id, written, case)
  if written == nil then return {} end
  local common = type(written) == "table" and named_part(written)
  return util.map(common and written[1] and written or { common and {} or written }, function(pin)
    for _, part in ipairs { pin, common } do
      failure.check_fields("the pin of " .. id, part, PIN)
      check_selector(part.runs, case)
    end
    return util.merged(common, pin, { among = common.runs })
  end)
end

---@param id string
---@param written table|function
---@param case Case
---@return Quantity
local function quantity_of(id, written, case)
  written = type(written) == "function" and { of = written } or written
  failure.check_fields("the quantity " .. id, written, QUANTITY)
  local result = written.of
  return util.merged({ id = id, name = id }, written, { pin = pins_of(id, written.pin, case),
    of = type(result) == "string" and function(run) return run[result] end or nil })
end

---@param id any
---@param case Case
---@return Quantity
local function quantity_named(id, case)
  return case.quantities[id] or failure.unknown("quantity", id, util.sorted_keys(case.quantities))
end

---@param written table
---@param case Case
---@return Criterion
local function criterion_of(written, case)
  failure.check_fields("a criterion", written, CRITERION)
  local quantity, deviation = written.quantity, written.deviation
  if type(quantity) == "string" then
    quantity = quantity_named(quantity, case)
  elseif quantity then
    quantity = quantity_of("value", quantity, case)
    quantity.id, quantity.check = nil, written.name -- it is not one of the case's
  end
  if (quantity == nil) == (written.judge == nil) then
    failure.input("a criterion needs either a 'quantity' or a 'judge'")
  elseif type(written.over) == "string" and written.over ~= "previous" then
    failure.input("'over' must select a run, or be \"previous\", not '%s'", written.over)
  end
  local ways = util.filter({ "over", "against", "across", "per_family" }, function(key)
    return written[key]
  end)
  if ways[2] then failure.input("'%s' and '%s' cannot go together", ways[1], ways[2]) end
  if (written.across or written.per_family) and type(deviation) == "table" and deviation.runs then
    failure.input("with '%s' a deviation cannot choose runs", ways[1])
  end
  checks.check_band(written)
  check_selector(written.runs, case)
  check_selector(written.over, case)
  parameters.read(models.declared_by_any(case.parameters, case.models), written.against or {})
  check_selector(type(deviation) == "table" and deviation.runs, case)
  return util.merged(written, { quantity = quantity })
end

---A claim's own bounds, reason and so on are the defaults of the criteria in its list part, each
---item of which is a criterion or a list of them.
---@param written table
---@param case Case
---@return Claim
local function claim_of(written, case)
  local named, band = named_part(written), {}
  for key in pairs(CRITERION) do band[key] = named[key] end
  failure.check_fields("the claim", named, CLAIM)
  if not written.id:find("^%w[%w_.-]*$") then
    failure.input("'%s' cannot be an id: use letters, digits, '-', '_' and '.'", written.id)
  end
  local lines = {}
  for i = 1, util.length(written) do
    if type(written[i]) ~= "table" then failure.input("criterion %d must be a table", i) end
    util.extend(lines, listed(written[i]))
  end
  if not lines[1] and (band.quantity or band.judge) then lines[1] = {} end
  if not (lines[1] or written.studies or written.untested) then
    failure.input("it needs a 'quantity', the 'studies' that check it, or 'untested'")
  end
  return {
    id = written.id, where = written.where, untested = written.untested, band = band,
    says = written.says and util.paragraph(written.says), scope = written.scope,
    studies = written.untested and {} or alternatives(written.studies, case),
    in_all = written.studies == nil, written = written,
    criteria = util.map(lines, function(line)
      return criterion_of(util.merged(band, line), case)
    end),
  }
end

---@param written table
---@param case Case
---@return FigureRecord
local function figure_of(written, case)
  failure.check_fields("the figure", written, FIGURE)
  if not (written.series or written.field or written.cut or written.ids) then
    failure.input("it needs a 'series', a 'field', a 'cut' or 'ids'")
  end
  check_selector(written.runs, case)
  if util.any(listed(written.at), function(time) return not util.is_finite(time) end) then
    failure.input("'at' must be a time, or a list of times")
  end
  return util.merged(written, {
    studies = alternatives(written.studies, case), at = written.at and listed(written.at),
    series = listed(written.series), field = listed(written.field), cut = listed(written.cut),
    ids = listed(written.ids),
  })
end

---@param what string
---@param list table[]?
---@param read fun(written: table, case: Case): table
---@param case Case
---@return table[]
local function each_of(what, list, read, case)
  local found = {}
  if #util.sorted_keys(failure.check_list("the " .. what .. "s", list or {})) ~= #(list or {}) then
    failure.input("%ss must be a list: %ss = { { ... } }", what, what)
  end
  for i, written in ipairs(list or {}) do
    if type(written) ~= "table" then failure.input("%s %d must be a table", what, i) end
    local ok, result = failure.protect(read, written, case)
    found[i] = ok and result or failure.input("%s %s: %s", what, written.id or i, tostring(result))
  end
  return found
end

---Checks a case's records, and puts them into their full form.
---@param case Case with its parameters and studies
---@param written table its definition
---@param inherited table<string, Quantity>?
function claims.declare(case, written, inherited)
  case.quantities = { finishes = claims.FINISHES }
  for id, quantity in pairs(inherited or {}) do -- a base's pins are for its own studies
    case.quantities[id] = util.merged(quantity, { pin = {} })
  end
  for id, quantity in pairs(written.quantities or {}) do
    case.quantities[id] = quantity_of(id, quantity, case)
  end
  for id, pin in pairs(written.pins or {}) do
    case.quantities[id] = util.merged(quantity_named(id, case), { pin = pins_of(id, pin, case) })
  end
  case.table = util.merged(written.table)
  if not case.table[1] then util.extend(case.table, util.sorted_keys(written.quantities or {})) end
  for _, id in ipairs(case.table) do quantity_named(id, case) end
  case.claims = each_of("claim", written.claims, claim_of, case)
  case.figures = each_of("figure", written.figures, figure_of, case)
  local taken = {}
  for _, claim in ipairs(case.claims) do
    if taken[claim.id] then failure.input("two claims have the id '%s'", claim.id) end
    if not (claim.studies[1] or claim.untested) then
      failure.input("the claim %s needs a study with 'runs', or a list of 'studies'", claim.id)
    end
    taken[claim.id] = true
  end
end

---@param case Case
---@param name string? of a study
---@return Case the same, with what that study says in place of what the case does
function claims.for_study(case, name)
  local study = util.find(case.studies, function(each) return each.name == name end) or {}
  return util.merged(case, study.overrides)
end

---The criteria of a check that a study's function makes for a claim. Unless they have bounds of
---their own, they take the claim's, with its reason and deviation.
---@param claim Claim
---@param criteria table
---@return table
function claims.with_band(claim, criteria)
  local band, given = claim.band, util.merged(criteria)
  local is_own = util.any(checks.BOUNDS, function(key) return key ~= "near" and criteria[key] end)
  for _, key in ipairs(is_own and {} or TAKEN) do
    if given[key] == nil then given[key] = band[key] end
  end
  return given
end

---@param case Case
---@param id any
---@return Claim
function claims.find(case, id)
  return util.find(case.claims, function(claim) return claim.id == id end)
    or failure.unknown("claim", id, util.map(case.claims, function(claim) return claim.id end))
end

return claims
