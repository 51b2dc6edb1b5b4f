-- One study of a `verify`, from its heading to the verdict of its baseline.
local baseline = require "dropbench.store.baseline"
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local freshness = require "dropbench.study.freshness"
local json = require "dropbench.base.json"
local lfs = require "lfs"
local parameters = require "dropbench.problem.parameters"
local provenance = require "dropbench.run.provenance"
local reuse = require "dropbench.execute.reuse"
local selection = require "dropbench.case.selection"
local study = require "dropbench.study"
local sweep = require "dropbench.execute.sweep"
local system = require "dropbench.native.system"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"

local verification = { COMPLETES = "the study runs to its end" }

---@class Verifier
---@field package arguments table
---@field package baselines table<Case, Baseline>
---@field package runner Runner?
local Verifier = {}
Verifier.__index = Verifier

---Reads the baselines, so that a damaged one is refused before anything runs.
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
  return setmetatable({ arguments = arguments, baselines = baselines }, Verifier)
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

---A case of the user's that has never been pinned gets a remark, and no check.
---@param self Verifier
---@param case Case
---@param record table
---@return Check[]
local function baseline_checks(self, case, record)
  local pinned = self.baselines[case]
  if not pinned then return {} end
  local expected = pinned.exists or baseline.is_shipped(case) or self.arguments.baselines
  return baseline.judge(record, pinned,
    self.arguments.require_baselines and "fail" or expected and "skip" or nil)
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
  local found = baseline_checks(self, entry.case, record)
  if #found + #record.checks > 0 then return found end
  if util.any(record.runs, function(run) return run.breakdown end) then
    return { { name = "no verdict", verdict = "fail", measured = "a run broke down",
      reason = "The study checks nothing, so nothing says that this was expected." } }
  end
  return { { name = "no verdict", verdict = "skip", reason = "The study checks nothing." } }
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
  local function selected(check)
    return record.error and check.name == verification.COMPLETES or check.name == study.WHOLE_RUNS
      or self.arguments.require_baselines and baseline.is_own(check)
      or selection.has_check(self.arguments.check, entry.id, check.name)
  end
  local function made(check) return announce and selected(check) and announce(check) end
  local t = study.new(self.runner, record, self.arguments.tier, made)
  if entry.study.description then t:note(entry.study.description) end
  local ledger = tracing.ledger()
  local completed, problem = failure.protect(function()
    local _ <close> = keeper:begin(entry.id .. " " .. entry.tier)
    local _ <close> = tracing.record(entry.case.inputs)
    local _ <close> = tracing.record(ledger)
    entry.study.run(t)
    study.finish(t)
  end)
  if not completed and problem.stopped then error(problem) end
  record.script_digest = freshness.digest(entry.case)
  -- What another program has written is no input.
  record.read = not ledger.untraceable and freshness.files(entry.case, ledger.read, ledger.written)
    or nil
  for _, check in ipairs(closing_checks(self, entry, record, not completed and problem or nil)) do
    table.insert(record.checks, check)
    made(check)
  end
  local all = #record.checks
  record.checks = util.filter(record.checks, selected)
  if #record.checks < all then
    record.unselected = all - #record.checks
    t:note(("--check left out %d of this study's checks."):format(record.unselected))
  end
  record.notes[#record.notes + 1] = reuse.sentence(record.runs)
  record.seconds = system.clock() - started
  return record
end

return verification
