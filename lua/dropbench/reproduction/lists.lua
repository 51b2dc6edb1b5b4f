-- The reproduction's lists: claims, checks, studies and builds. None holds a path or a host name.
local checks = require "dropbench.study.checks"
local departures = require "dropbench.reproduction.departures"
local lines = require "dropbench.reproduction.lines"
local listing = require("dropbench.report.tables").new
local number = require "dropbench.base.number"
local util = require "dropbench.base.util"

local lists = {}

local UNKNOWN = "not recorded"
local TALLIED = { { "pass", "passed" }, { "fail", "failed" }, { "deviation", "deviate" } }

---@param list Line[]
---@return ReportTable
function lists.claims(list)
  return listing({ "paper", "claim", "verdict", "result", "limits", "departures", "studies",
    "command", "command in full", "id" }, util.map(list, function(line)
    return { line.where, line.claim, lines.WORDS[line.verdict], line.result, line.limits,
      line.departures, table.concat(line.studies, " "), line.command, line.full_command or "",
      line.id }
  end))
end

---@param parts table[]
---@param head string the field that starts each row
---@param field string the field with a part's rows
---@return string[][]
local function rows_of(parts, head, field)
  local rows = {}
  for _, part in ipairs(parts) do
    for _, row in ipairs(part[field]) do rows[#rows + 1] = { part[head], table.unpack(row) } end
  end
  return rows
end

---@param claims { where: string, checks: string[][] }[]
---@return ReportTable
function lists.checks(claims)
  return listing({ "paper", "study", "check", "verdict", "measured", "expected", "judged by",
    "reason" }, rows_of(claims, "where", "checks"))
end

---@class StudyEntry what is published of a study
---@field id string
---@field reduced string?
---@field quick boolean?
---@field partial boolean?
---@field checks table[] those with a `cell` in the paper's tables
---@field counts table<string, integer> of its checks, by verdict
---@field started string
---@field seconds integer of CPU time, rounded up
---@field duration string the same, to read
---@field build string[] commit, compiler, flags and processor
---@field misses string[][] the verdict, check and cause of each
---@field departures string[] their names

---Runs count for what they took, even if they were reused or resumed.
---@param study Evidence
---@return number seconds
local function cost_of(study)
  local sum = 0
  for _, made in ipairs(study.runs) do sum = sum + (made.cpu_seconds or made.seconds or 0) end
  return #study.runs > 0 and sum or study.record.seconds or 0
end

---@param study Evidence
---@return StudyEntry
function lists.entry(study)
  local function public(text) return text and text:gsub("%S*/%S*", "…") or UNKNOWN end
  local function miss(check)
    local is_error = check.measured and check.measured == study.record.error
    check = is_error and lines.UNFINISHED or check
    return { check.verdict == "fail" and "failed" or "known to deviate", lines.miss(check),
      lines.cause(check) }
  end
  local build, cost = study.build, cost_of(study)
  return {
    id = study.id, reduced = study.record.reduced, quick = study.quick or nil,
    partial = study.partial,
    checks = util.map(util.filter(study.checks, function(check) return check.cell end),
      function(each) return { cell = each.cell, verdict = each.verdict, value = each.value } end),
    counts = checks.tally(study.checks),
    started = study.started, seconds = math.ceil(cost), duration = number.duration(cost),
    build = { public(build.commit), public(build.compiler), public(build.flags),
      build.cpu or UNKNOWN },
    misses = util.map(util.filter(study.checks, lines.is_miss), miss),
    departures = util.map(departures.of { study }, function(each) return each.departure.name end),
  }
end

---@param studies StudyEntry[]
---@return ReportTable every stored check that missed, whether or not a claim rests on it
function lists.misses(studies)
  return listing({ "Study", "Verdict", "Check", "Why" }, rows_of(studies, "id", "misses"))
end

---@param counts table<string, integer>
---@return string such as "22 passed, 2 failed"
local function tally(counts)
  local parts = {}
  for _, kind in ipairs(TALLIED) do
    parts[#parts + 1] = counts[kind[1]] > 0 and counts[kind[1]] .. " " .. kind[2] or nil
  end
  return #parts > 0 and table.concat(parts, ", ") or "none"
end

---@param studies StudyEntry[]
---@return ReportTable studies each with the number of its build
---@return ReportTable builds
function lists.provenance(studies)
  local builds, number_of = {}, {}
  local rows = util.map(studies, function(study)
    local key = table.concat(study.build, "\n")
    if not number_of[key] then
      number_of[key] = #builds + 1
      builds[#builds + 1] = { number_of[key], table.unpack(study.build) }
    end
    return { study.id .. (study.reduced and " (reduced)" or "")
      .. (study.partial and " (in part)" or ""), tally(study.counts),
      (study.started:gsub("T(%d+:%d+).*", " %1")), study.duration, number_of[key] }
  end)
  return listing({ "Study", "Checks", "Started (UTC)", "CPU time", "Build" }, rows),
    listing({ "Build", "Commit", "Compiler", "Flags", "Processor" }, builds)
end

---@param studies StudyEntry[]
---@return ReportTable
function lists.studies(studies)
  return listing({ "study", "reduced", "passed", "failed", "deviate", "skipped", "started",
    "CPU seconds", "commit", "compiler", "flags", "processor" }, util.map(studies, function(study)
    local counts = study.counts
    return { study.id, study.reduced or "", counts.pass, counts.fail, counts.deviation, counts.skip,
      study.started, study.seconds, table.unpack(study.build) }
  end))
end

return lists
