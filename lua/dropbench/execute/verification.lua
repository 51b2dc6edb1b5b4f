-- One study of a `verify`, from its heading to the verdict of its baseline.
local baseline = require "dropbench.store.baseline"
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local freshness = require "dropbench.study.freshness"
local json = require "dropbench.base.json"
local lfs = require "lfs"
local parameters = require "dropbench.problem.parameters"
local provenance = require "dropbench.run.provenance"
local recorded = require "dropbench.execute.recorded"
local records = require "dropbench.store.records"
local reuse = require "dropbench.execute.reuse"
local run = require "dropbench.run"
local selection = require "dropbench.case.selection"
local study = require "dropbench.study"
local sweep = require "dropbench.execute.sweep"
local system = require "dropbench.native.system"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"

local verification = { COMPLETES = "the study runs to its end" }

local RECORDS_COUNT, NO_RECORD = "its records still count", "None of its runs has a record."

---@class Verifier
---@field package arguments table
---@field package baselines table<Case, Baseline>
---@field package records table<Case, Records> if the command uses them
---@field package runner Runner?
local Verifier = {}
Verifier.__index = Verifier

---@param case Case
---@param arguments table
---@return Records? nil if the command has no use for them
local function read_records(case, arguments)
  local as_baselines = arguments.tier == "paper" and not arguments.no_baselines
  if not (arguments.record or arguments.recorded or as_baselines) then return nil end
  local held = records.of(case, arguments.records)
  if arguments.record then files.prepare_folder(held.folder:match("^.*/")) end
  local names = util.map(case.studies, function(definition) return definition.name end)
  for _, record in ipairs(held:all()) do
    if not util.index_of(names, record.made_for.study) then
      failure.warn("%s/%s was made for the study '%s', which %s does not have", held.folder,
        record.file, record.made_for.study, case.name)
    end
  end
  return held
end

---Reads the baselines and records, so that a damaged one is refused before anything runs.
---@param cases Case[]
---@param arguments table
---@return Verifier
function verification.new(cases, arguments)
  local baselines, folder = {}, not arguments.no_baselines and arguments.baselines
  if folder and lfs.attributes(folder, "mode") ~= "directory" then
    failure.input("--baselines needs the name of a folder, and there is none at '%s'; 'dropbench "
      .. "baseline --update --baselines DIR' makes one", folder)
  end
  for _, case in ipairs(arguments.no_baselines and {} or cases) do
    baselines[case] = baseline.load(case, arguments.tier, arguments.baselines)
    local names = {}
    for _, definition in ipairs(case.studies) do
      names[#names + 1] = util.index_of(definition.tiers, arguments.tier) and definition.name or nil
    end
    for _, name in ipairs(baseline.orphans(baselines[case], names)) do
      failure.warn("%s has no study '%s' in the %s tier, but a baseline of it; 'dropbench baseline "
        .. "--update' drops that", case.name, name, arguments.tier)
    end
  end
  if arguments.records and not arguments.record
    and lfs.attributes(arguments.records, "mode") ~= "directory" then
    failure.input("--records needs the name of a folder, and there is none at '%s'; --record makes "
      .. "one", arguments.records)
  end
  local held = {}
  for _, case in ipairs(cases) do held[case] = read_records(case, arguments) end
  return setmetatable({ arguments = arguments, baselines = baselines, records = held }, Verifier)
end

---@param entry Selected
---@return string? why the study will not be run, if it must do without solving and cannot
function Verifier:obstacle(entry)
  return self.arguments.recorded and not self.records[entry.case]:all()[1] and NO_RECORD or nil
end

---@return string how baselines are judged, with a digest of their values
function Verifier:baselines_text()
  if self.arguments.no_baselines then return "none" end
  local values = {}
  for case, pinned in pairs(self.baselines) do values[case.name] = pinned.studies end
  return (self.arguments.require_baselines and "required " or "compared ")
    .. digest.of(json.encode(values)):sub(1, 16)
end

---What a study's record says before the study runs.
---@param entry Selected
---@return table
function verification.heading(entry)
  local definition, changed = entry.study, util.merged(entry.case.changed)
  changed.threads = nil -- results do not depend on it
  changed = next(changed) and parameters.text(changed)
  local shortfalls = { definition.reduced and util.paragraph(definition.reduced) }
  shortfalls[#shortfalls + 1] = changed and ("Run with changed defaults: %s."):format(changed)
  return {
    name = definition.name, title = definition.title, tier = entry.tier, changed = changed,
    reduced = #shortfalls > 0 and table.concat(shortfalls, " ") or nil,
  }
end

---The record of a study whose process ended without giving one.
---@param entry Selected
---@param problem string
---@return table
function verification.lost(entry, problem)
  failure.show(entry.id .. ": " .. problem)
  return util.merged(verification.heading(entry), {
    error = problem, seconds = 0, runs = {}, checks = { { name = verification.COMPLETES,
      verdict = "fail", measured = problem, reason = "None of its checks is known." } },
  })
end

---@param self Verifier
---@param entry Selected
---@param keeper Keeper? that makes the runs which have no record
---@return Runner whose `keeper` is a Source
local function runner_on_records(self, entry, keeper)
  local made_for = { study = entry.study.name, tier = entry.tier,
    changed = verification.heading(entry).changed }
  local runner = sweep.runner(entry.case, false,
    recorded.source(self.records[entry.case], made_for, keeper, keeper and self.arguments.fresh))
  runner.any_size = not keeper
  return runner
end

---@param entry Selected
---@param t Study
local function run_study(entry, t)
  entry.study.run(t)
  study.finish(t)
end

---Performs the study once more, on its records, and keeps nothing but the pins. It may not print,
---or change a file.
---@param self Verifier
---@param entry Selected
---@param notes string[] gets where the values come from, and which records do not count
---@return table<string, number>? values nil if there are none
local function recorded_pins(self, entry, notes)
  if not self.records[entry.case]:all()[1] then return nil end
  local _ <close> = tracing.record(tracing.ledger())
  local _ <close> = tracing.rehearse()
  local runner, record, values = runner_on_records(self, entry), verification.heading(entry), {}
  failure.protect(run_study, entry, study.new(runner, record, entry.tier))
  for _, unused in ipairs(runner.keeper:unused()) do table.insert(notes, unused.text .. ".") end
  for _, pin in ipairs(record.pins) do values[pin.name] = pin.value end
  if not (record.runs[1] and next(values)) then return nil end
  table.insert(notes, ("Its baseline is from records of %s."):format(recorded.commits(record.runs)))
  return values
end

---The records are the paper tier's baselines, and a file of baselines comes before them. A case of
---the user's that has never been pinned gets a remark, and no check.
---@param self Verifier
---@param entry Selected
---@param record table
---@return Check[]
local function baseline_checks(self, entry, record)
  local case, is_paper = entry.case, self.arguments.tier == "paper"
  local pinned = self.baselines[case]
  if not pinned then return {} end
  local values = (pinned.studies[record.name] or {}).values
  if self.arguments.record or self.arguments.recorded then
    if is_paper and not values and record.runs[1] then -- a record cannot be held against itself
      record.baseline = "records"
      return {}
    elseif values and (record.lacks or util.any(record.runs, run.is_partial)) then
      local all = values
      values = {}
      for _, pin in ipairs(record.pins) do values[pin.name] = all[pin.name] end
    end
  elseif is_paper and not record.changed then
    record.recorded_pins = recorded_pins(self, entry, record.notes)
    values = util.merged(record.recorded_pins, values)
  end
  pinned = util.merged(pinned, { studies = { [record.name] = { values = values } } })
  local expected = pinned.exists or baseline.is_shipped(case) or self.arguments.baselines
  return baseline.judge(record, pinned,
    self.arguments.require_baselines and "fail" or expected and "skip" or nil)
end

---A shipped record that has stopped counting is a failure, since its claims would go unjudged.
---@param entry Selected
---@param record table
---@param source Source
---@return Check[]
local function unused_records(entry, record, source)
  local found = {}
  for _, unused in ipairs(record.error and {} or source:unused()) do
    table.insert(record.notes, unused.text .. ".")
    if unused.expected and baseline.is_shipped(entry.case) then
      found[#found + 1] = { name = RECORDS_COUNT, verdict = "fail", measured = unused.text,
        reason = "Undo the change, or delete the record and make the run anew with --record." }
    else
      failure.warn("%s: %s", entry.id, util.one_line(unused.text))
    end
  end
  return found
end

---Adds the checks that the study does not make itself.
---@param self Verifier
---@param entry Selected
---@param record table
---@param problem Failure? that ended the study
---@return Check[]
local function closing_checks(self, entry, record, problem)
  if problem then
    failure.show(problem, self.arguments.traceback)
    record.error = tostring(problem)
    return { { name = verification.COMPLETES, verdict = "fail", measured = record.error,
      reason = "The checks after this error were not made." } }
  end
  local found = baseline_checks(self, entry, record)
  if #found + #record.checks > 0 then return found end
  if util.any(record.runs, function(each) return each.breakdown end) then
    return { { name = "no verdict", verdict = "fail", measured = "a run broke down",
      reason = "The study checks nothing, so nothing says that this was expected." } }
  end
  return { { name = "no verdict", verdict = "skip", reason = "The study checks nothing." } }
end

---A function cannot go on without a run, or without what a partial record lacks.
---@param entry Selected
---@param record table
---@param source Source
---@param problem Failure|false that ended the study
---@return string? why the records do not suffice for the study
local function not_run_because(entry, record, source, problem)
  if entry.study.runs and problem then return nil end
  if problem and not (record.lacks or util.any(record.runs, run.is_partial)) then return nil end
  if not source:has_any() then return NO_RECORD end
  if entry.study.runs then return nil end
  return record.lacks and ("There is no record of its run %s."):format(record.lacks[1])
    or problem and "A partial record lacks what it needs." or nil
end

---Runs one study. An error in it is a failed check, so that what it had found is kept.
---@param entry Selected
---@param keeper Keeper
---@param announce fun(check: Check)? called with each selected check, as soon as it is made
---@return StudyRecord record
function Verifier:perform(entry, keeper, announce)
  local record, started = verification.heading(entry), system.clock()
  record.started, record.commit = provenance.timestamp(), system.build().commit
  if not (self.runner and self.runner.case == entry.case) then
    self.runner = sweep.runner(entry.case, false, keeper)
  end
  local alone = self.arguments.recorded
  local runner = (alone or self.arguments.record)
    and runner_on_records(self, entry, not alone and keeper or nil)
  local function selected(check)
    return record.error and check.name == verification.COMPLETES or check.name == study.WHOLE_RUNS
      or check.name == RECORDS_COUNT
      or self.arguments.require_baselines and baseline.is_own(check)
      or selection.has_check(self.arguments.check, entry.id, check.name)
  end
  local function made(check) return announce and selected(check) and announce(check) end
  local t = study.new(runner or self.runner, record, self.arguments.tier, made)
  if entry.study.description then t:note(entry.study.description) end
  local ledger = tracing.ledger()
  local completed, problem = failure.protect(function()
    local _ <close> = keeper:begin(entry.id .. " " .. entry.tier)
    local _ <close> = tracing.record(entry.case.inputs)
    local _ <close> = tracing.record(ledger)
    run_study(entry, t)
  end)
  if not completed and problem.stopped then error(problem) end
  local not_run = alone and not_run_because(entry, record, runner.keeper, not completed and problem)
  if not_run then
    local heading = util.merged(verification.heading(entry), { notes = {}, runs = {} })
    heading.checks = unused_records(entry, heading, runner.keeper)
    return util.merged(heading, heading.checks[1] and { seconds = 0 } or { not_run = not_run })
  end
  record.script_digest = freshness.digest(entry.case)
  local read = ledger.read
  for _, each in ipairs(t.made) do
    read = util.merged(each.problem.scripted and each.problem.scripted.model.loaded_from, read)
  end
  -- What another program has written is no input.
  record.read = not ledger.untraceable and freshness.files(entry.case, read, ledger.written)
    or nil
  local closing = closing_checks(self, entry, record, not completed and problem or nil)
  util.extend(closing, runner and unused_records(entry, record, runner.keeper) or {})
  for _, check in ipairs(closing) do
    table.insert(record.checks, check)
    made(check)
  end
  local all = #record.checks
  record.checks = util.filter(record.checks, selected)
  if #record.checks < all then
    record.unselected = all - #record.checks
    t:note(("--check left out %d of this study's checks."):format(record.unselected))
  end
  record.notes[#record.notes + 1] = recorded.sentence(record)
  util.extend(record.notes, recorded.cautions(record.runs))
  record.notes[#record.notes + 1] = reuse.sentence(record.runs)
  record.seconds = system.clock() - started
  return record
end

return verification
