-- The reproduction's lists: claims, checks, studies and builds. None holds a path or a host name.
local checks = require "dropbench.checks"
local evidence = require "dropbench.reproduction.evidence"
local lines = require "dropbench.reproduction.lines"
local number = require "dropbench.report.number"
local util = require "dropbench.util"
local verdicts = require "dropbench.reproduction.verdicts"

local ledger = {}

local UNKNOWN = "not recorded"
local TALLIED = { { "pass", "passed" }, { "fail", "failed" }, { "deviation", "deviate" } }

---@param labels string[]
---@param rows any[][]
---@return ReportTable
local function listing(labels, rows)
  return { columns = util.map(labels, function(label) return { label = label } end), rows = rows }
end

---@param list Line[]
---@return ReportTable
function ledger.claims(list)
  return listing({ "paper", "claim", "verdict", "result", "limits", "departures", "studies",
    "command", "command in full" }, util.map(list, function(line)
    return { line.where, line.claim, verdicts.WORDS[line.verdict], line.result, line.limits,
      line.departures, table.concat(line.studies, " "), line.command, line.full_command or "" }
  end))
end

---@param judgements Judgement[]
---@return ReportTable every check behind a verdict
function ledger.checks(judgements)
  local rows = {}
  for _, judgement in ipairs(judgements) do
    for _, check in ipairs(verdicts.checks(judgement.findings)) do
      rows[#rows + 1] = { judgement.claim.where, check.study, check.name, check.verdict,
        check.measured or "", check.expected or "",
        check.derived and "the reproduction" or "verify", check.reason or "" }
    end
  end
  return listing({ "paper", "study", "check", "verdict", "measured", "expected", "judged by",
    "reason" }, rows)
end

---@param studies Evidence[]
---@return ReportTable every stored check that missed, whether or not a claim rests on it
function ledger.misses(studies)
  local rows = {}
  for _, study in ipairs(studies) do
    for _, check in ipairs(util.filter(study.checks, verdicts.misses)) do
      local is_error = check.measured and check.measured == study.record.error
      check = is_error and verdicts.unfinished(study) or check
      rows[#rows + 1] = { study.id, check.verdict == "fail" and "failed" or "known to deviate",
        lines.miss(check), lines.cause(check) }
    end
  end
  return listing({ "Study", "Verdict", "Check", "Why" }, rows)
end

---@param build table
---@return string[] commit, compiler, flags and processor
local function build_cells(build)
  local function public(text) return text and text:gsub("%S*/%S*", "…") or UNKNOWN end
  return { public(build.commit), public(build.compiler), public(build.flags),
    build.cpu or UNKNOWN }
end

---@param study Evidence
---@return string such as "22 passed, 2 failed"
local function tally(study)
  local counts, parts = checks.tally(study.checks), {}
  for _, kind in ipairs(TALLIED) do
    parts[#parts + 1] = counts[kind[1]] > 0 and counts[kind[1]] .. " " .. kind[2] or nil
  end
  return #parts > 0 and table.concat(parts, ", ") or "none"
end

---@param studies Evidence[]
---@return ReportTable studies each with the number of its build
---@return ReportTable builds
function ledger.provenance(studies)
  local builds, number_of = {}, {}
  local rows = util.map(studies, function(study)
    local cells = build_cells(study.build)
    local key = table.concat(cells, "\n")
    if not number_of[key] then
      number_of[key] = #builds + 1
      builds[#builds + 1] = { number_of[key], table.unpack(cells) }
    end
    return { study.id .. (study.record.reduced and " (reduced)" or ""), tally(study),
      (study.started:gsub("T(%d+:%d+).*", " %1")), number.duration(evidence.cost(study)),
      number_of[key] }
  end)
  return listing({ "Study", "Checks", "Started (UTC)", "CPU time", "Build" }, rows),
    listing({ "Build", "Commit", "Compiler", "Flags", "Processor" }, builds)
end

---@param studies Evidence[]
---@return ReportTable
function ledger.studies(studies)
  return listing({ "study", "reduced", "passed", "failed", "deviate", "skipped", "started",
    "CPU seconds", "commit", "compiler", "flags", "processor" }, util.map(studies, function(study)
    local counts = checks.tally(study.checks)
    return { study.id, study.record.reduced or "", counts.pass, counts.fail, counts.deviation,
      counts.skip, study.started, math.ceil(evidence.cost(study)),
      table.unpack(build_cells(study.build)) }
  end))
end

return ledger
