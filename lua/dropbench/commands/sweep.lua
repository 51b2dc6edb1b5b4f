-- dropbench sweep: every combination of some parameters' values, compared.
local captions = require "dropbench.captions"
local catalogue = require "dropbench.catalogue"
local failure = require "dropbench.failure"
local families = require "dropbench.families"
local json = require "dropbench.json"
local options = require "dropbench.options"
local parameters = require "dropbench.parameters"
local results = require "dropbench.results"
local run = require "dropbench.run"
local state = require "dropbench.state"
local study = require "dropbench.study"
local sweep = require "dropbench.sweep"
local system = require "dropbench.native.system"
local tables = require "dropbench.report.tables"
local util = require "dropbench.util"
local values = require "dropbench.values"

local command = {
  name = "sweep", summary = "Run every combination of values; compare; give orders of convergence.",
}

local SAVE_SECONDS = 5 -- the most work in finished runs that an interruption can lose

---@param parser table
function command.configure(parser)
  options.add_case(parser)
  parser:argument("key=a,b,c", "Parameters, each with one value or several.")
    :argname("key=a,b,c"):target("assignments"):args("+")
  parser:option("--variable", "The variable whose errors and cuts are shown.", "alpha1")
    :argname("NAME")
  options.add_out(parser, "Where results.json and the report go (dropbench-out/CASE-sweep).")
  options.add_json(parser)
end

---@param case Case
---@param words string[]
---@return table<string, any> a list of values by parameter; a list parameter keeps its one value
local function read_choices(case, words)
  local choices = parameters.assignments(words)
  for name, text in pairs(choices) do
    local whole = parameters.find(case.parameters, name).type == "list"
    choices[name] = whole and text or values.split(text, ",")
  end
  return choices
end

---The runs of those families that have errors on more than one mesh.
---@param runs Run[]
---@return Run[]
local function refined(runs)
  local kept = {}
  for _, family in ipairs(families.of(runs)) do
    local has_errors = (family.runs[1].breakdown or family.runs[1]).errors
    if #family.runs > 1 and has_errors then util.extend(kept, family.runs) end
  end
  return kept
end

---@param family Family
---@return table its meshes, and its orders by variable and norm; null where there is none
local function family_record(family)
  local first = family.runs[1]
  local record = {
    label = family.label, widths = family.widths, orders = {}, pairwise = {},
    cells = util.map(family.runs, function(member) return member.cells end),
  }
  for variable in pairs((first.breakdown or first).errors) do
    record.orders[variable], record.pairwise[variable] = {}, {}
    for _, norm in ipairs(run.NORMS) do
      record.orders[variable][norm] = family:fit(variable, norm) or json.null
      record.pairwise[variable][norm] = util.map(family:pairwise(variable, norm), function(order)
        return order or json.null
      end)
    end
  end
  return record
end

---Adds the tables and figures of a sweep to its study.
---@param t Study
---@param runs Run[]
---@param variable string
local function present(t, runs, variable)
  t:compare(runs, variable)
  if #refined(runs) > 0 then
    t:table_convergence(refined(runs), variable)
    t:plot_convergence(refined(runs), variable)
  end
  local cuts, labels = {}, {}
  for i, label in ipairs(families.labels(runs)) do
    local seen = runs[i].observations
    if runs[i].breakdown then
      t:note(("%s %s."):format(label, captions.breakdown(runs[i].breakdown)))
    else
      cuts[#cuts + 1], labels[#labels + 1] = seen[#seen], label
    end
  end
  if #cuts > 0 then
    t:plot_cuts(cuts, { labels = labels, caption = "The finished runs at their end, along x." })
  end
end

---@param record StudyRecord
---@param page string?
local function print_summary(record, page)
  io.stdout:write(table.concat(util.map(record.tables, tables.text), "\n"))
  if #record.notes > 0 then options.print("\n", table.concat(record.notes, "\n")) end
  if page then options.print("\nReport: ", util.one_line(page)) end
end

---@param arguments table
---@return integer status
function command.run(arguments)
  local case, variable = catalogue.load(arguments.case), arguments.variable
  local runner = sweep.runner(case, true)
  local problems = runner:prepare(read_choices(case, arguments.assignments))
  for _, problem in ipairs(problems) do
    local names = state.stored_names(problem)
    if not util.index_of(names, variable) then failure.unknown("variable", variable, names) end
  end
  local kept = results.new("dropbench sweep", arguments.command_line,
    options.folder(arguments.out, case.name .. "-sweep"))
  local record = kept:put(case, {
    name = "sweep", title = "Sweep over " .. table.concat(arguments.assignments, " "), runs = {},
    reduced = "The sweep had not made all its runs when this was written.",
  })
  local watch, saved = { observe = function(now) return now:cut(variable) end }, system.clock()
  local runs = runner:compute(problems, watch, function(result)
    table.insert(record.runs, run.record(result))
    if system.clock() - saved > SAVE_SECONDS then
      kept:save()
      saved = system.clock()
    end
  end)
  record.reduced = nil
  present(study.new(runner, record), runs, variable)
  kept:save()
  kept:warn()

  if arguments.json then
    options.print(json.encode {
      format = "dropbench-sweep", version = 1, case = case.name, report = kept.page,
      runs = record.runs, labels = families.labels(runs),
      families = util.map(families.of(refined(runs)), family_record),
    })
  else
    print_summary(record, kept.page)
  end
  return #util.filter(runs, function(result) return result.breakdown end) > 0 and 1 or 0
end

return command
