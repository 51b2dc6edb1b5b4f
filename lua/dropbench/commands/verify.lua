-- dropbench verify: runs studies, prints their checks as TAP, and writes the report.
local baseline = require "dropbench.store.baseline"
local case = require "dropbench.case"
local catalogue = require "dropbench.case.catalogue"
local failure = require "dropbench.base.failure"
local jobs = require "dropbench.execute.jobs"
local junit = require "dropbench.report.junit"
local models = require "dropbench.problem.models"
local options = require "dropbench.report.options"
local parameters = require "dropbench.problem.parameters"
local records = require "dropbench.store.records"
local restart = require "dropbench.run.restart"
local reuse = require "dropbench.execute.reuse"
local selection = require "dropbench.case.selection"
local session = require "dropbench.execute.session"
local store = require "dropbench.store"
local util = require "dropbench.base.util"

local command = {
  name = "verify", summary = "Run studies, print their checks as TAP, and report.",
}

---@param parser table
function command.configure(parser)
  parser:argument("CASE", "Shipped names or paths of scripts; all shipped cases by default. "
    .. "A word key=value changes a default, and the results are labelled with it.")
    :argname("CASE"):target("words"):args("*")
  parser:option("--tier", "quick (about a minute), nightly (about an hour) or paper.", "quick")
    :argname("TIER")
  selection.add_options(parser)
  parser:flag("--plan", "Print each run's estimated time and memory, and run nothing.")
  parser:option("--shard", "Only the Ith of N parts of about equal cost, for a job array.")
    :argname("I/N"):overwrite(false)
  jobs.add_option(parser, "studies")
  options.add_out(parser, "Where results.json and the report go; dropbench-out/CASE for one case, "
    .. "and otherwise dropbench-out/all.")
  parser:flag("--merge", "Keep in the report the studies that other commands ran into DIR.")
  store.add_option(parser)
  reuse.add_option(parser)
  restart.add_options(parser)
  records.add_options(parser)
  baseline.add_option(parser)
  parser:mutex(parser:flag("--no-baselines", "Compare nothing with its baseline."),
    parser:flag("--require-baselines", "Fail a study that is not compared with a baseline."))
  junit.add_option(parser)
  options.add_json(parser)
end

---@param words string[]
---@return Case[] cases
---@return boolean named whether the words name any
local function load_cases(words)
  local names, assignments = options.names_and_assignments(words)
  local changes, seen, known = parameters.assignments(assignments), {}, {}
  local cases = util.map(#names > 0 and names or catalogue.names(), function(name)
    local loaded, own = catalogue.load(name), {}
    if seen[loaded.name] then failure.input("two of the cases are named '%s'", loaded.name) end
    local given = models.loaded(loaded.parameters, changes)
    local declared = models.declared(loaded.parameters, given.model)
    seen[loaded.name], known = true, util.merged(known, declared)
    for key in pairs(declared) do own[key] = given[key] end
    return failure.within(loaded.name, case.with_defaults, loaded, own)
  end)
  for key in pairs(changes) do parameters.find(known, key) end
  return cases, #names > 0
end

---@param arguments table
---@return string the name of the default folder
local function folder_name(arguments)
  local names = options.names_and_assignments(arguments.words)
  local index = tonumber((arguments.shard or ""):match "^%d%d?%d?%d?")
  return (#names == 1 and catalogue.name_of(names[1]) or "all")
    .. (index and "-shard-" .. index or "")
end

---@param arguments table
---@return integer status
function command.run(arguments)
  local subject = { title = "dropbench verification", folder = folder_name(arguments),
    load = function() return load_cases(arguments.words) end }
  return (arguments.plan and session.print_plan or session.perform)(arguments, subject)
end

return command
