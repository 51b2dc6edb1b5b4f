-- dropbench score: another solver's results, judged as ours are.
local catalogue = require "dropbench.case.catalogue"
local checks = require "dropbench.study.checks"
local columns = require "dropbench.case.columns"
local convergence = require "dropbench.score.convergence"
local failure = require "dropbench.base.failure"
local json = require "dropbench.base.json"
local keys = require "dropbench.problem.keys"
local options = require "dropbench.report.options"
local oscillation = require "dropbench.score.oscillation"
local parameters = require "dropbench.problem.parameters"
local provenance = require "dropbench.run.provenance"
local results = require "dropbench.store.results"
local run = require "dropbench.run"
local store = require "dropbench.store"
local study = require "dropbench.study"
local subject = require "dropbench.score.subject"
local superseded = require "dropbench.store.superseded"
local sweep = require "dropbench.execute.sweep"
local system = require "dropbench.native.system"
local tables = require "dropbench.report.tables"
local tap = require "dropbench.report.tap"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local command = {
  name = "score", summary = "Judge another solver's results: errors, orders, TAP and a report.",
}

---@param parser table
function command.configure(parser)
  options.add_case(parser)
  parser:argument("FILE", "Results on one or more meshes, as text or HDF5; then key=value for the "
    .. "case's parameters, and for the time t, which is t_end by default.")
    :argname("FILE"):target("words"):args("+")
  parser:flag("--averages", "The values are cell averages, not values at points.")
  parser:option("--column", "What the files call a column, or its number, as in alpha1=f. With "
    .. "nothing after the sign, leave it out. May be repeated."):argname("OURS=THEIRS"):count("*")
  parser:flag("--ghosts", "Leave out the rows outside the domain.")
  parser:option("--expect-order", "Fail unless the errors fall at this order.")
    :argname("P"):overwrite(false)
  parser:option("--tolerance", "How far an order may fall short of P.", "0.25"):argname("D")
  parser:option("--variable", "Judge and show this variable, not all that the files give. May be "
    .. "repeated."):argname("NAME"):count("*")
  parser:option("--norm", "L1, L2 or Linf.", "L2"):argname("NORM")
  parser:option("--name", "What tables and figures call the solver.", "yours"):argname("TEXT")
  options.add_out(parser, "Where results.json and the report go (dropbench-out/CASE-score).")
  store.add_option(parser)
  options.add_json(parser)
end

---@param arguments table
---@return Expectation
local function expectation(arguments)
  local expected = {
    order = arguments.expect_order and values.read(
      { name = "--expect-order", type = "number", above = 0 }, arguments.expect_order),
    norm = values.read({ name = "norm", type = "choice", choices = run.NORMS }, arguments.norm),
    variables = #arguments.variable > 0 and values.split(table.concat(arguments.variable, ","), ",")
      or {},
  }
  expected.tolerance = values.read({ name = "--tolerance", type = "number", min = 0 },
    arguments.tolerance)
  if expected.order and expected.tolerance >= expected.order then
    failure.input("--tolerance must be below --expect-order, or errors that never fall would pass")
  end
  for _, name in ipairs(expected.variables) do
    values.read({ name = "variable", type = "choice", choices = columns.VARIABLES }, name)
  end
  return expected
end

---@param arguments table
---@return Convergence|Oscillation
---@return Problem
---@return string the parameters that were given, as words
local function measure(arguments)
  local paths, assignments = options.names_and_assignments(arguments.words)
  if #paths == 0 then failure.input("score needs a file of results after the case") end
  local expected, mapping = expectation(arguments), columns.mapping(arguments.column)
  local prepared, time, given = subject.load(arguments.case, assignments, { "cells" })
  if prepared.case.periods and not prepared.solution and time ~= prepared.spec.t_start then
    if expected.order or arguments.averages or arguments.ghosts or #expected.variables > 0 then
      failure.input("%s is scored by its period; --expect-order, --averages, --ghosts and "
        .. "--variable are for fields", prepared.case.name)
    end
    if time then failure.warn("t has no effect: the period is fitted to the whole series") end
    return oscillation.measure(prepared, paths, mapping), prepared, parameters.text(given)
  end
  local reading = {
    time = time or given.t_end, averages = arguments.averages, ghosts = arguments.ghosts,
    mapping = mapping, shown = expected.variables[1],
  }
  local p = util.merged(keys.of_problem(prepared), { solver = arguments.name })
  return convergence.measure(prepared, paths, reading, expected, json.object(p)), prepared,
    parameters.text(given)
end

---@param record StudyRecord
---@param counts table<string, integer>
---@param page string?
---@return string
local function summary_text(record, counts, page)
  local parts = util.extend(util.map(record.tables, tables.text), util.map(record.notes,
    function(note) return note .. "\n" end))
  local verdict = counts.fail > 0 and "FAIL" or counts.pass > 0 and "PASS" or "NOTHING CHECKED"
  return ("\n%s\n%s: %d passed, %d failed\n%s"):format(table.concat(parts, "\n"), verdict,
    counts.pass, counts.fail, page and "Report: " .. util.one_line(page) or "")
end

---@param arguments table
---@param folder_name string the default one
---@return integer status
local function score(arguments, folder_name)
  local started, clock = provenance.timestamp(), system.clock()
  local scoring, prepared, changes = measure(arguments)
  local case = prepared.case
  local kept = results.new("dropbench score", arguments.command_line,
    options.folder(arguments.out, folder_name))
  local history = store.for_command(arguments)
  -- The case's description is of our own scheme, and so is left out.
  local record = kept:put({ name = case.name, title = case.title }, {
    name = "score", title = "The results of another solver: " .. arguments.name, started = started,
    commit = system.build().commit, runs = util.map(scoring.runs, run.record),
  })
  local stream = tap.start(arguments.json)
  local t = study.new(sweep.runner(case), record, nil, function(check)
    stream:check(check, case.name)
  end)
  for _, warning in ipairs(scoring.warnings) do
    failure.warn("%s", util.one_line(warning))
    t:note(warning .. ".")
  end
  scoring:judge(t)
  scoring:present(t)
  local counts = checks.tally(record.checks)
  record.seconds, kept.document.summary = system.clock() - clock, counts
  kept:save()
  kept:warn()
  stream:finish()
  stream:comment(summary_text(record, counts, kept.page))

  local document = util.merged(scoring:document(), {
    format = "dropbench-score", version = 1, case = case.name, report = kept.page,
    parameters = keys.of_problem(prepared), warnings = scoring.warnings,
    checks = record.checks, summary = counts,
  })
  if history then
    local name = util.paragraph(("score %s %s"):format(arguments.name, changes))
    history:keep {
      kind = "score", title = "dropbench score", command_line = arguments.command_line,
      groups = { { case = case.name, name = name, measurements = scoring:measurements() } },
    }
  end
  if arguments.json then options.print(json.encode(document)) end
  return counts.fail > 0 and 1 or 0
end

---@param arguments table
---@return integer status
function command.run(arguments)
  local name = catalogue.name_of(arguments.case) .. "-score"
  return superseded.guard({ folder = options.path(arguments.out, name) }, arguments.command_line,
    score, arguments, name)
end

return command
