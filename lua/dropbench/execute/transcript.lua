-- What `verify` prints: TAP in the order of the studies, whichever ends first, and a closing table.
local checks = require "dropbench.study.checks"
local number = require "dropbench.base.number"
local options = require "dropbench.report.options"
local recorded = require "dropbench.execute.recorded"
local reuse = require "dropbench.execute.reuse"
local tables = require "dropbench.report.tables"
local tap = require "dropbench.report.tap"
local util = require "dropbench.base.util"
local verification = require "dropbench.execute.verification"

local transcript = {}

---@class Transcript
---@field package stream Tap
---@field package entries Selected[]
---@field package records table<Selected, table>
---@field package printed integer how many of the entries
---@field package followed Selected? whose checks are printed as they are made
local Transcript = {}
Transcript.__index = Transcript

---@param entries Selected[]
---@param silent boolean
---@return Transcript
function transcript.start(entries, silent)
  return setmetatable({
    stream = tap.start(silent), records = {}, printed = 0,
    entries = util.filter(entries, function(entry) return entry.matches end),
  }, Transcript)
end

---Prints a study's heading.
---@param self Transcript
---@param entry Selected
---@return fun(check: Check) that prints one of its checks
local function introduce(self, entry)
  local heading = verification.heading(entry)
  self.stream:comment(util.one_line(entry.id .. ": " .. heading.title))
  if heading.reduced then self.stream:comment("Reduced: " .. heading.reduced) end
  local place = entry.id .. (heading.reduced and " (reduced)" or "")
  return function(check) self.stream:check(check, place) end
end

---@param self Transcript
---@param entry Selected
---@param record table
local function print_study(self, entry, record)
  if entry ~= self.followed then util.map(record.checks, introduce(self, entry)) end
  for _, source in ipairs(record.tables or {}) do
    if source.summary then self.stream:comment("\n" .. tables.text(source) .. "\n") end
  end
  local from_records, reused = recorded.sentence(record), reuse.sentence(record.runs)
  if from_records then self.stream:comment(from_records) end
  for _, caution in ipairs(recorded.cautions(record.runs)) do self.stream:comment(caution) end
  if reused then self.stream:comment(reused) end
  if record.not_kept then
    self.stream:comment(("Not every run can be reused: %s."):format(record.not_kept))
  end
end

---Prints the studies whose turn has come.
---@param self Transcript
---@param skip_unfinished boolean?
local function catch_up(self, skip_unfinished)
  for i = self.printed + 1, #self.entries do
    local entry = self.entries[i]
    if entry.not_run then
      self.stream:check({ name = "not run", verdict = "skip", reason = entry.not_run }, entry.id)
    elseif self.records[entry] then
      print_study(self, entry, self.records[entry])
    elseif not skip_unfinished then
      return
    end
    self.printed = i
  end
end

---For the study whose turn it is.
---@param entry Selected
---@return fun(check: Check) to be called with each check
function Transcript:follow(entry)
  catch_up(self)
  self.followed = entry
  return introduce(self, entry)
end

---@param entry Selected
---@param record table of a study that has ended
function Transcript:add(entry, record)
  self.records[entry], entry.not_run = not record.not_run and record or nil, record.not_run
  catch_up(self)
end

---Ends the TAP of a command that did not reach its end.
---@param problem Failure
function Transcript:abandon(problem)
  catch_up(self, true)
  self.stream:bail_out(tostring(problem))
end

---@param entry Selected
---@param record table?
---@return any[]
local function summary_row(entry, record)
  if not record then return { entry.id, "not run", "", "", "", "", "", entry.not_run } end
  local counts = checks.tally(record.checks)
  local verdict = counts.fail > 0 and "FAIL" or counts.deviation > 0 and "deviates"
    or counts.pass > 0 and "pass" or "no checks"
  local remarks = { record.reduced and "reduced" }
  remarks[#remarks + 1] = recorded.commits(record.runs) and "from records"
  remarks[#remarks + 1] = util.any(record.checks, function(check) return check.not_run end)
    and "partly not run" or nil
  remarks[#remarks + 1] = reuse.sentence(record.runs) and "runs reused"
  return { entry.id, verdict, counts.pass, counts.fail, counts.deviation,
    number.duration(record.seconds), record.baseline or "", table.concat(remarks, ", ") }
end

---Prints the plan, the closing table, the verdict and the report's path.
---@param kept Results
---@param counts table<string, integer> of this command's checks
---@param vacuous boolean whether it has failed by checking nothing
function Transcript:finish(kept, counts, vacuous)
  catch_up(self)
  if vacuous then
    self.stream:check({ name = "something is checked", verdict = "fail", reason = checks.NOTHING },
      "dropbench")
  end
  self.stream:finish()
  local unpinned = 0
  local rows = util.map(self.entries, function(entry)
    local record = self.records[entry]
    local state = record and record.baseline
    if state == "missing" or state == "incomplete" then unpinned = unpinned + 1 end
    return summary_row(entry, record)
  end)
  local verdict = counts.fail > 0 and "FAIL" or counts.pass + counts.deviation > 0 and "PASS"
    or "NOTHING CHECKED"
  local layout = "\n%s\n%s%s: %d passed, %d failed, %d known to deviate (%s tier)\n%s"
  self.stream:comment(layout:format(
    options.table({ "study", "verdict", "passed", "failed", "deviate", "time", "baseline", "" },
      rows),
    unpinned == 0 and "" or ("No baseline guards %d of the studies; 'dropbench baseline --update' "
      .. "pins them.\n"):format(unpinned),
    verdict, counts.pass, counts.fail, counts.deviation, kept.document.tier,
    kept.page and "Report: " .. util.one_line(kept.page) or ""))
end

return transcript
