-- dropbench verify: runs studies, prints their checks as TAP, and writes the report.
local case = require "dropbench.case"
local catalogue = require "dropbench.catalogue"
local checks = require "dropbench.checks"
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local options = require "dropbench.options"
local parameters = require "dropbench.parameters"
local progress = require "dropbench.progress"
local results = require "dropbench.results"
local selection = require "dropbench.selection"
local study = require "dropbench.study"
local sweep = require "dropbench.sweep"
local system = require "dropbench.native.system"
local tables = require "dropbench.report.tables"
local tap = require "dropbench.tap"
local util = require "dropbench.util"

local verify = { name = "verify", summary = "Run studies, print their checks as TAP, and report." }

---@param command table
function verify.configure(command)
  command:argument("CASE", "Shipped names or paths of scripts; all shipped cases by default. "
    .. "A word key=value changes a default, and the results are labelled with it.")
    :argname("CASE"):target("words"):args("*")
  command:option("--tier", "quick (about a minute), nightly (about an hour) or paper.", "quick")
    :argname("TIER")
  command:option("--study", "Only the studies named STUDY or CASE/STUDY, where * stands for any "
    .. "text and ? for one character. May be repeated."):argname("PATTERN"):count("*")
  options.add_out(command, "Where results.json and the report go; dropbench-out/CASE for one case, "
    .. "and otherwise dropbench-out/all.")
  command:flag("--merge", "Keep in the report the studies that earlier commands ran into DIR.")
  options.add_json(command)
end

---@param words string[]
---@return Case[] cases
---@return boolean named whether the words name any
local function load_cases(words)
  local names, assignments = {}, {}
  for _, word in ipairs(words) do
    local assigns = word:find("^[%a_][%w_]*=") and not files.is_file(word)
    table.insert(assigns and assignments or names, word)
  end
  local changes, seen, known = parameters.assignments(assignments), {}, {}
  local cases = util.map(#names > 0 and names or catalogue.names(), function(name)
    local loaded, own = catalogue.load(name), {}
    if seen[loaded.name] then failure.input("two of the cases are named '%s'", loaded.name) end
    seen[loaded.name], known = true, util.merged(known, loaded.parameters)
    for key in pairs(loaded.parameters) do own[key] = changes[key] end
    return failure.within(loaded.name, case.with_defaults, loaded, own)
  end)
  for key in pairs(changes) do parameters.find(known, key) end
  return cases, #names > 0
end

---What a study's record says before the study runs.
---@param entry Selected
---@return table
local function heading(entry)
  local definition, changed = entry.study, util.merged(entry.case.changed)
  changed.threads = nil -- results do not depend on it
  local shortfalls = { definition.reduced and util.paragraph(definition.reduced) }
  shortfalls[#shortfalls + 1] = next(changed)
    and ("Run with changed defaults: %s."):format(parameters.text(changed))
  return {
    name = definition.name, title = definition.title, tier = entry.tier,
    reduced = #shortfalls > 0 and table.concat(shortfalls, " ") or nil,
  }
end

---Runs one study. An error in it is a failed check, so that what it had found is kept.
---@param entry Selected
---@param runner Runner
---@param stream Tap
---@param arguments table
---@return StudyRecord record
---@return boolean completed
local function perform(entry, runner, stream, arguments)
  local record, started = heading(entry), system.clock()
  local place = entry.id .. (record.reduced and " (reduced)" or "")
  record.started, record.commit = results.timestamp(), system.build().commit
  stream:comment(util.one_line(entry.id .. ": " .. record.title))
  if record.reduced then stream:comment("Reduced: " .. record.reduced) end
  local t = study.new(runner, record, arguments.tier, function(check)
    stream:check(check, place)
  end)
  if entry.study.description then t:note(entry.study.description) end
  local completed, problem = failure.protect(entry.study.run, t)
  if not completed then
    failure.show(problem, arguments.traceback)
    t:check("the study runs to its end", false,
      { measured = tostring(problem), reason = "The checks after this error were not made." })
  elseif #record.checks == 0 then
    t:skip("no verdict", "The study checks nothing.")
  end
  record.seconds = system.clock() - started
  return record, completed
end

---@param id string
---@param record table
---@return any[]
local function summary_row(id, record)
  if record.not_run then return { id, "not run", "", "", "", "", record.not_run } end
  local counts = checks.tally(record.checks)
  local verdict = counts.fail > 0 and "FAIL" or counts.deviation > 0 and "deviates"
    or counts.pass > 0 and "pass" or "no checks"
  return { id, verdict, counts.pass, counts.fail, counts.deviation,
    progress.duration(record.seconds), record.reduced and "reduced" or "" }
end

---@param rows any[][]
---@param counts table<string, integer>
---@param kept Results
---@return string the closing table, verdict and path
local function summary_text(rows, counts, kept)
  local labels = { "study", "verdict", "passed", "failed", "deviate", "time", "" }
  local columns = util.map(labels, function(label) return { label = label } end)
  local verdict = counts.fail > 0 and "FAIL" or counts.pass + counts.deviation > 0 and "PASS"
    or "NOTHING CHECKED"
  local path = kept.page and "Report: " .. util.one_line(kept.page) or ""
  return ("\n%s\n%s: %d passed, %d failed, %d known to deviate (%s tier)\n%s"):format(
    tables.text { columns = columns, rows = rows }, verdict, counts.pass, counts.fail,
    counts.deviation, kept.document.tier, path)
end

---@param arguments table
---@param entries Selected[]
---@param name string of the default folder
---@return Results in which every study stands as not run, unless an earlier result is kept
local function open_results(arguments, entries, name)
  local kept = results.new("dropbench verification", arguments.command_line,
    options.folder(arguments.out, name))
  kept.document.tier = arguments.tier
  for _, entry in ipairs(entries) do
    local not_run = entry.not_run or "The command had not finished it when this was written."
    kept:put(entry.case, util.merged(heading(entry), { not_run = not_run }))
  end
  if arguments.merge and kept.folder then kept:merge_earlier() end
  return kept
end

---@param arguments table
---@return integer status
function verify.run(arguments)
  if not util.index_of(case.TIERS, arguments.tier) then
    failure.unknown("tier", arguments.tier, case.TIERS)
  end
  local cases, named = load_cases(arguments.words)
  local entries = selection.choose(cases, arguments.tier, arguments.study, named)
  local kept = open_results(arguments, entries, named and #cases == 1 and cases[1].name or "all")
  local stream = tap.start(arguments.json)
  local rows, made, runner, all_completed = {}, {}, nil, true
  for _, entry in ipairs(util.filter(entries, function(entry) return entry.matches end)) do
    local record, completed = entry, true
    if entry.not_run then
      stream:check({ name = "not run", verdict = "skip", reason = entry.not_run }, entry.id)
    else
      runner = runner and runner.case == entry.case and runner or sweep.runner(entry.case)
      record, completed = perform(entry, runner, stream, arguments)
      util.extend(made, record.checks)
      kept:put(entry.case, record)
      kept:save()
    end
    rows[#rows + 1], all_completed = summary_row(entry.id, record), all_completed and completed
  end
  local counts = checks.tally(made)
  kept.document.summary = counts
  kept:save()
  kept:warn()
  stream:finish()
  stream:comment(summary_text(rows, counts, kept))
  if arguments.json then options.print(kept:json { report = kept.page }) end
  return not all_completed and 2 or counts.fail > 0 and 1 or 0
end

return verify
