-- dropbench sweep: every combination of some parameters' values, compared.
local captions = require "dropbench.problem.captions"
local catalogue = require "dropbench.case.catalogue"
local convergence = require "dropbench.score.convergence"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local jobs = require "dropbench.execute.jobs"
local json = require "dropbench.base.json"
local models = require "dropbench.problem.models"
local options = require "dropbench.report.options"
local parameters = require "dropbench.problem.parameters"
local restart = require "dropbench.run.restart"
local results = require "dropbench.store.results"
local reuse = require "dropbench.execute.reuse"
local state = require "dropbench.run.state"
local store = require "dropbench.store"
local study = require "dropbench.study"
local superseded = require "dropbench.store.superseded"
local sweep = require "dropbench.execute.sweep"
local system = require "dropbench.native.system"
local tables = require "dropbench.report.tables"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local command = {
  name = "sweep", summary = "Run every combination of values; compare; give orders of convergence.",
}

local SAVE_SECONDS = 5 -- between two writings of an unfinished sweep's report
local ORDER_CHANGE = { within = 0.02, reason = "A smaller change is not worth a line of history." }

---@param parser table
function command.configure(parser)
  options.add_case(parser)
  parser:argument("key=a,b,c", "Parameters, each with one value or several.")
    :argname("key=a,b,c"):target("assignments"):args("+")
  parser:option("--variable", "The variable whose errors and cuts are shown.", "alpha1")
    :argname("NAME")
  options.add_out(parser, "Where results.json and the report go (dropbench-out/CASE-sweep).")
  jobs.add_option(parser, "runs")
  store.add_option(parser)
  reuse.add_option(parser)
  restart.add_options(parser)
  options.add_json(parser)
end

---@param case Case
---@param words string[]
---@return table<string, any> a list of values by parameter; a list parameter keeps its one value
local function read_choices(case, words)
  local choices = parameters.assignments(words)
  local named = models.loaded(case.parameters,
    { model = choices.model and values.split(choices.model, ",") })
  local declared = models.declared_by_any(case.parameters, named.model)
  for name, text in pairs(choices) do
    local parameter = parameters.find(declared, name)
    choices[name] = parameter.type == "list" and values.read(parameter, text)
      or values.split_list(parameter, text)
  end
  return util.merged(choices, named)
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
  local variables = util.sorted_keys((first.breakdown or first).errors)
  return util.merged(convergence.orders(family, variables), {
    label = family.label, widths = family.widths,
    cells = util.map(family.runs, function(member) return member.cells end),
  })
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
    if util.any(runs, function(result) return result.external end) then
      t:plot_cost(refined(runs), variable)
    end
  end
  for _, family in ipairs(families.of(refined(runs))) do
    t:pin(("%s: order of %s in L2"):format(family.label, variable), family:fit(variable, "L2"),
      ORDER_CHANGE)
  end
  local cuts, labels = {}, {}
  for i, label in ipairs(families.labels(runs)) do
    local seen = runs[i].observations
    if runs[i].breakdown then
      t:note(("%s %s."):format(label, captions.breakdown(runs[i].breakdown)))
    elseif #seen > 0 then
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

---Makes the runs. Those that have finished are saved now and then, and on a stop or an error.
---@param runner Runner
---@param problems Problem[]
---@param kept Results
---@param record table
---@param arguments table
---@return Run[]
local function compute(runner, problems, kept, record, arguments)
  local variable, saved, count = arguments.variable, system.clock(), jobs.count(arguments)
  local watch = { observe = function(now) return now:cut(variable) end }
  local function finished(result)
    table.insert(record.runs, runner:record(result))
    if system.clock() - saved > SAVE_SECONDS then
      kept:save()
      saved = system.clock()
    end
  end
  local ok, runs = failure.protect(function()
    local _ <close> = runner.keeper:begin("sweep")
    if count > 1 then return runner:compute_side_by_side(problems, watch, count, finished) end
    return runner:compute(problems, watch, finished)
  end)
  if ok then return runs end
  kept:keep(runner.case, record)
  kept:save()
  error(runs)
end

---All that comes before the first run, up to saving results that say so.
---@param arguments table
---@param name string of the default folder
---@return { runner: Runner, problems: Problem[], kept: Results, record: table }
local function prepare(arguments, name)
  local policy, count = restart.policy(arguments), jobs.count(arguments)
  local case, variable = catalogue.load(arguments.case), arguments.variable
  local runner = sweep.runner(case, true)
  local problems = runner:prepare(read_choices(case, arguments.assignments))
  for _, problem in ipairs(problems) do
    problem.compares_threads = #(problem.given.threads or {}) > 1
    local names = state.stored_names(problem)
    if not util.index_of(names, variable) then failure.unknown("variable", variable, names) end
  end
  local kept = results.new("dropbench sweep", arguments.command_line,
    options.folder(arguments.out, name))
  local choices = table.concat(arguments.assignments, " ")
  local record = kept:put(case, {
    name = "sweep", title = "Sweep over " .. choices, changed = choices, runs = {},
    reduced = "The sweep had not made all its runs when this was written.",
  })
  kept.document.unfinished, kept.document.machine.jobs = true, count > 1 and count or nil
  kept:attach(store.for_command(arguments))
  runner.keeper = reuse.keeper(kept.store, arguments, policy)
  kept:save()
  return { runner = runner, problems = problems, kept = kept, record = record }
end

---@param arguments table
---@return integer status
function command.run(arguments)
  local name = catalogue.name_of(arguments.case) .. "-sweep"
  local ready = superseded.guard({ folder = options.path(arguments.out, name) },
    arguments.command_line, prepare, arguments, name)
  local runner, problems, kept, record = ready.runner, ready.problems, ready.kept, ready.record
  local case, variable = runner.case, arguments.variable
  local runs = compute(runner, problems, kept, record, arguments)

  record.reduced, record.runs, kept.document.unfinished = nil, {}, nil
  local t = study.new(runner, record)
  for i, result in ipairs(runs) do study.add_run(t, result, problems[i]) end
  present(t, runs, variable)
  study.finish(t)
  record.notes[#record.notes + 1] = reuse.sentence(record.runs)
  kept:keep(case, record)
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
  if arguments.store and kept.store.trouble then return 2 end
  return util.any(runs, function(result) return result.breakdown end) and 1 or 0
end

return command
