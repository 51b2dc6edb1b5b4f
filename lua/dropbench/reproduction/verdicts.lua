-- The verdict on a claim of the paper, from the stored studies alone.
local checks = require "dropbench.study.checks"
local evidence = require "dropbench.reproduction.evidence"
local util = require "dropbench.base.util"

local verdicts = {
  WORDS = {
    reproduced = "reproduced", reduced = "reproduced at reduced resolution", deviates = "deviates",
    not_run = "not run",
  },
  ORDER = { "reproduced", "reduced", "deviates", "not_run" },
}

---@class Finding the checks of one pattern, or one of a measure
---@field label string? under which their values are shown
---@field checks Check[] each with the id of its `study`

---@class Judgement
---@field claim Claim
---@field verdict "reproduced"|"reduced"|"deviates"|"not_run"
---@field studies Evidence[] on which it rests
---@field findings Finding[]
---@field wanted string[] ids of the fullest studies, unless it rests on those
---@field obstacles string[] why stored studies were passed over

---@param check Check
---@return boolean
function verdicts.misses(check) return check.verdict == "fail" or check.verdict == "deviation" end

---@param findings Finding[]
---@return Check[]
function verdicts.checks(findings)
  local all = {}
  for _, finding in ipairs(findings) do util.extend(all, finding.checks) end
  return all
end

---A study that ended in an error has failed, whatever it had checked by then. The error's text may
---hold a path, and stays in the study's own report.
---@param study Evidence
---@return Check
function verdicts.unfinished(study)
  return { name = "the study runs to its end", verdict = "fail", measured = "an error",
    study = study.id, deviation = "Its report has the message." }
end

---@param claim Claim
---@param studies Evidence[]
---@return Finding[] with no checks where a pattern matches none that was decided
local function findings_of(claim, studies)
  for _, study in ipairs(studies) do
    if study.record.error then return { { checks = { verdicts.unfinished(study) } } } end
  end
  local findings = util.map(claim.checks or {}, function(entry)
    local decided = util.filter(evidence.checks(studies, entry[1]), function(check)
      return check.verdict ~= "skip"
    end)
    return { label = entry[2], checks = decided }
  end)
  local function expect(name, value, criteria)
    if value == nil or type(value) == "table" and #value == 0 then -- it is not stored
      return table.insert(findings, { checks = {} })
    end
    local check = checks.measurement(name, value, criteria)
    check.study, check.derived = studies[#studies].id, true
    if check.verdict == "fail" and util.is_finite(check.value) then check.verdict = "deviation" end
    findings[#findings + 1] = { label = name, checks = { check } }
  end
  if claim.measure then claim.measure(expect, table.unpack(studies)) end
  return findings
end

---A miss decides at once; a pass needs a check for every pattern.
---@param findings Finding[]
---@param studies Evidence[]
---@return string?
local function verdict_of(findings, studies)
  if #util.filter(verdicts.checks(findings), verdicts.misses) > 0 then return "deviates" end
  if #util.filter(findings, function(finding) return #finding.checks == 0 end) > 0 then
    return nil
  end
  local reduced = util.filter(studies, function(study) return study.record.reduced end)
  return #findings > 0 and (#reduced > 0 and "reduced" or "reproduced") or nil
end

---The first of a claim's alternatives that is stored, and has its checks, decides.
---@param claim Claim
---@param case string of the studies that are named without one
---@param stock Stock
---@return Judgement
function verdicts.judge(claim, case, stock)
  local judgement = { claim = claim, verdict = "not_run", studies = {}, findings = {},
    wanted = claim.studies and evidence.ids(claim.studies[1], case) or {}, obstacles = {} }
  for place, alternative in ipairs(claim.studies or {}) do
    local ids = evidence.ids(alternative, case)
    local studies = evidence.find(stock, ids)
    local findings = studies and findings_of(claim, studies)
    local verdict = studies and verdict_of(findings, studies)
    if verdict then
      return util.merged(judgement, { verdict = verdict, studies = studies, findings = findings,
        wanted = place == 1 and {} or nil })
    end
    local all_were_run = not util.any(ids, function(id)
      return not (stock.studies[id] or stock.elsewhere[id])
    end)
    for _, id in ipairs(ids) do
      local obstacle = studies and "it lacks a check for this"
        or not stock.studies[id] and (stock.refused[id]
          or all_were_run and "its results were not given when this line was drawn")
      if obstacle then
        table.insert(judgement.obstacles, ("%s is stored, but %s."):format(id, obstacle))
      end
    end
  end
  return judgement
end

return verdicts
