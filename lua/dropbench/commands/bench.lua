-- dropbench bench: the solver's speed and memory on this machine.
local choice = require "dropbench.bench.choice"
local failure = require "dropbench.base.failure"
local json = require "dropbench.base.json"
local keys = require "dropbench.problem.keys"
local options = require "dropbench.report.options"
local parameters = require "dropbench.problem.parameters"
local pool = require "dropbench.bench.pool"
local provenance = require "dropbench.run.provenance"
local publish = require "dropbench.bench.publish"
local results = require "dropbench.store.results"
local rounds = require "dropbench.bench.rounds"
local rows = require "dropbench.bench.rows"
local store = require "dropbench.store"
local system = require "dropbench.native.system"
local tables = require "dropbench.report.tables"
local targets = require "dropbench.bench.targets"
local util = require "dropbench.base.util"

local command = { name = "bench", summary = "Measure the solver's speed and memory." }

local FULL, REDUCED = { rounds = 9, seconds = 0.03 }, { rounds = 3, seconds = 0 }

local CASE = {
  name = "bench", title = "Speed and memory",
  description = [[
    Times are of stepping alone, on one thread unless stated. Every row is sampled once in each
    round; its spread is the distance between the quartiles Q1 and Q3, over the median. Ratios and
    gains are taken within pairs of samples that follow each other at once. Cost is the time per
    node and step, times the core's peak rate in flops a second.]],
}

---@param parser table
function command.configure(parser)
  parser:argument("PATTERN", "Groups, rows (with * and ?) or 'targets'. Default: all but 'long'.")
    :argname("PATTERN"):target("patterns"):args("*")
  parser:flag("--list", "Show the rows and their keys, and measure nothing.")
  parser:flag("--reduced", "Tiny meshes and single steps: tries the benchmarks in a few seconds.")
  parser:option("--rounds", ("Samples of each row (%d)."):format(FULL.rounds)):argname("N")
  parser:option("--seconds", ("The length of a sample (%g)."):format(FULL.seconds)):argname("S")
  parser:option("--threads", "The most threads in the group 'threads' (one a core)."):argname("N")
  options.add_out(parser, "Where results.json and the report go (dropbench-out/bench).")
  store.add_option(parser)
  options.add_json(parser)
end

---@param chosen Row[]
---@param settings BenchSettings
---@param as_json boolean?
local function list(chosen, settings, as_json)
  local planned = pool.new(settings)
  local entries = util.map(chosen, function(row)
    return { name = row.name, case = row.case, keys = row.keys and planned:keys(row) }
  end)
  if as_json then
    options.print(json.encode { format = "dropbench-bench-list", version = 1, rows = entries })
    return
  end
  options.print_table({ "row", "case", "keys" }, util.map(entries, function(entry)
    return { entry.name, entry.case or "",
      entry.keys and parameters.text(entry.keys, keys.ordered(entry.keys)) or "" }
  end))
end

---The targets come last, where they stay in view.
---@param studies StudyRecord[]
---@param document table
local function print_summary(studies, document)
  local texts = util.map(studies, function(study) return tables.text(study.tables[1]) end)
  if #document.targets > 0 then table.insert(texts, table.remove(texts, 1)) end
  io.stdout:write(table.concat(texts, "\n"))
  if document.reduced then options.print("\nReduced: ", publish.REDUCED) end
  if document.report then options.print("\nReport: ", util.one_line(document.report)) end
end

---@param chosen Row[]
---@param settings BenchSettings
---@param patterns string[]
---@return table document see docs/benchmarks.md
local function measure(chosen, settings, patterns)
  local started, clock = provenance.timestamp(), system.clock()
  local records, core = rounds.measure(chosen, settings)
  local every_target = #patterns == 0 or util.index_of(patterns, "targets") ~= nil
  return {
    format = "dropbench-bench", version = 1, started = started, seconds = system.clock() - clock,
    build = system.build(), machine = provenance.machine(), reduced = settings.reduced,
    rounds = settings.rounds, sample_seconds = settings.seconds, core = core, rows = records,
    targets = targets.judge(records, settings.reduced, every_target),
  }
end

---@param arguments table
---@return integer status 1 if a run broke down; speed never fails
function command.run(arguments)
  local machine, defaults = system.machine(), arguments.reduced and REDUCED or FULL
  local settings = {
    rounds = options.number("--rounds", arguments.rounds, 1, 1000) or defaults.rounds,
    seconds = options.number("--seconds", arguments.seconds, 0.0, 60) or defaults.seconds,
    reduced = arguments.reduced == true,
  }
  local all = rows.all(options.number("--threads", arguments.threads, 1, 1024) or machine.cores)
  local chosen = choice.of(all, arguments.patterns)
  if arguments.list then
    list(arguments.patterns[1] and chosen or all, settings, arguments.json)
    return 0
  end
  if (machine.ranks or 1) > 1 then failure.input("bench measures one process: omit mpirun") end

  local kept = results.new("dropbench bench", arguments.command_line,
    options.folder(arguments.out, "bench"))
  local history = store.for_command(arguments)
  local document = measure(chosen, settings, arguments.patterns)
  local studies = publish.studies(chosen, document)
  kept.document.headline = publish.headline(document)
  for _, study in ipairs(studies) do kept:put(CASE, study) end
  kept:save()
  kept:warn()
  document.report = kept.page
  if publish.disturbance(document) then failure.warn("%s", publish.disturbance(document)) end

  local status = 0
  for _, record in ipairs(document.rows) do
    if publish.obstacle(record) then failure.warn("%s", publish.obstacle(record)) end
    if record.breakdown then status = 1 end
  end
  if history then
    history:keep { kind = "bench", title = "dropbench bench", command_line = arguments.command_line,
      document = document, groups = publish.history(document) }
  end
  if arguments.json then
    options.print(json.encode(document))
  else
    print_summary(studies, document)
  end
  return status
end

return command
