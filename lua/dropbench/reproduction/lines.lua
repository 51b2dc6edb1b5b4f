-- A claim's line: its verdict, from the stored checks that carry its id, in plain sentences.
local departures = require "dropbench.reproduction.departures"
local evidence = require "dropbench.reproduction.evidence"
local number = require "dropbench.base.number"
local subject = require "dropbench.reproduction.subject"
local util = require "dropbench.base.util"

local lines = {
  VERDICTS = { "reproduced", "reduced", "deviates", "not_run" },
  WORDS = { reproduced = "reproduced", reduced = "reproduced at reduced resolution",
    deviates = "deviates", not_run = "not run", failed = "failed" },
}

local MOST_MISSES = 2 -- named in a line
local UNMADE = { verdict = "skip" } -- stands for a check that an older release did not make

---@class Line
---@field id string "case/claim"
---@field where string
---@field claim string
---@field verdict string one of VERDICTS
---@field failed boolean? it deviates by a check that no known deviation excuses
---@field result string what was measured, and why it deviates
---@field limits string how the runs fall short of the full ones, and what has not been run
---@field departures string
---@field studies string[] on which it rests
---@field command string that makes the results it rests on, or would
---@field full_command string? that makes the fuller results, if it rests on lesser ones
---@field checks string[][] its rows of checks.csv

---@param line Line
---@return string its verdict for a reader, who must be able to tell a failure from a deviation
function lines.kind(line) return line.failed and "failed" or line.verdict end

---@param list Line[]
---@return string[] the kinds to count them by
function lines.kinds(list)
  local failed = util.any(list, function(line) return line.failed end)
  return util.extend(util.merged(lines.VERDICTS), { failed and "failed" or nil })
end

---@param verdict string
---@return fun(check: Check): boolean
local function is(verdict) return function(check) return check.verdict == verdict end end

---@param check Check
---@return boolean
function lines.is_miss(check) return check.verdict == "fail" or check.verdict == "deviation" end

-- The check of a study that ended in an error. The error's own text may hold a path.
lines.UNFINISHED = { name = "the study runs to its end", verdict = "fail", measured = "an error" }

---@param check Check
---@return string without the size of its sample, or the place of a breakdown
local function measured(check)
  return (tostring(check.measured or "no value"):gsub(" %(the worst of %d+%)$", "")
    :gsub("^(broke down at [^,]*), at .*", "%1"))
end

---@param check Check
---@return string such as "NAME: 1.19 (expected below 1)"
function lines.miss(check)
  return ("%s: %s%s"):format(check.name, measured(check),
    check.expected and (" (expected %s)"):format(check.expected) or "")
end

---@param check Check that missed
---@return string
function lines.cause(check)
  return check.verdict == "deviation" and tostring(check.deviation or "The deviation is known.")
    or check.measured == lines.UNFINISHED.measured and "The study failed; its report says why."
    or "The check failed, and no known deviation covers that."
end

---@param group Check[] that are shown under the same words
---@return string such as "period: 1.376 ms to 1.377 ms (expected within 1% of 1.377 ms)"
local function range_of(group)
  local first = group[1]
  local low, high = first, first
  for _, check in ipairs(group) do
    if number.is_finite(check.value) and number.is_finite(first.value) then
      low = check.value < low.value and check or low
      high = check.value > high.value and check or high
    end
  end
  local from, to, expected = measured(low), measured(high), first.value and first.expected
  local one_band = expected and not tostring(expected):find "^within 0 "
    and not util.any(group, function(check) return check.expected ~= expected end)
  return ("%s: %s%s"):format(first.shown, from == to and from or from .. " to " .. to,
    one_band and (" (expected %s)"):format(expected) or "")
end

---@param parts string[]
---@return string? nil if there are none
local function sentence(parts)
  local text = table.concat(parts, "; "):gsub("^(%l)(%l)", function(a, b) return a:upper() .. b end)
  return #parts > 0 and text .. "." or nil
end

---@param list string[]
---@param text string|false|nil
local function add_once(list, text)
  if text and not util.index_of(list, text) then list[#list + 1] = text end
end

---@param all Check[] none of them skipped
---@return string
local function result_of(all)
  local misses = util.extend(util.filter(all, is "fail"), util.filter(all, is "deviation"))
  local named = util.map({ table.unpack(misses, 1, math.min(#misses, MOST_MISSES)) }, lines.miss)
  named[#named + 1] = #misses > #named and ("and %d more"):format(#misses - #named) or nil
  local parts, ranges = { sentence(named) }, {}
  for _, check in ipairs(misses) do add_once(parts, lines.cause(check)) end
  local quoted = util.filter(all, function(check) return check.shown end)
  for _, group in ipairs(util.grouped(quoted, function(check) return check.shown end)) do
    add_once(ranges, not util.any(group, lines.is_miss) and range_of(group))
  end
  add_once(parts, sentence(ranges))
  add_once(parts, #all > 1 and (#misses > 0 and ("Of %d checks, %d missed."):format(#all, #misses)
    or #all == 2 and "Both checks pass." or ("All %d checks pass."):format(#all)))
  return table.concat(parts, " ")
end

---@param claim string an id
---@param studies Evidence[]
---@return Check[] those that carry it, each with the id of its `study`
local function checks_of(claim, studies)
  local found = {}
  for _, study in ipairs(studies) do
    if study.record.error then return { util.merged(lines.UNFINISHED, { study = study.id }) } end
    for _, check in ipairs(study.checks) do
      found[#found + 1] = util.index_of(check.claims or {}, claim)
        and util.merged(check, { study = study.id }) or nil
    end
    found[#found + 1] = (study.unmade or {})[claim] and UNMADE or nil
  end
  return found
end

---A miss decides. A pass needs at least one check, and no skipped one.
---@param found Check[]
---@return string? why they do not decide
local function undecided(found)
  if util.any(found, lines.is_miss) then return nil end
  local skipped = util.find(found, is "skip")
  return skipped == UNMADE and "the release that ran it had no check for this."
    or skipped and ("a check for this was skipped. %s"):format(skipped.reason or "")
    or not found[1] and "it lacks a check for this." or nil
end

---The first alternative that is stored, and whose checks decide.
---@param claim string an id
---@param alternatives string[][]
---@param stock Stock
---@return string[] ids of its studies; none if there is no such alternative
---@return Check[]
---@return string[] obstacles why stored studies before it were passed over
local function decide(claim, alternatives, stock)
  local obstacles = {}
  for _, ids in ipairs(alternatives) do
    local studies = evidence.find(stock, ids)
    local found = studies and checks_of(claim, studies)
    if found and not undecided(found) then return ids, found, obstacles end
    local all_were_run = not util.any(ids, function(id)
      return not (stock.studies[id] or stock.elsewhere[id])
    end)
    for _, id in ipairs(ids) do
      local why = found and undecided(found) or not stock.studies[id]
        and (stock.refused[id] and stock.refused[id] .. "."
          or all_were_run and (ids[2] and "its results were not given when this line was drawn."
            or "it gave no verdict on this."))
      add_once(obstacles, why and ("%s is stored, but %s"):format(id, why))
    end
  end
  return {}, {}, obstacles
end

---@param wanted string[] ids of the fullest studies
---@param lesser boolean a line rests on others
---@param about PageSubject
---@param stock Stock
---@return string?
local function price_of(wanted, lesser, about, stock)
  local absent = util.filter(wanted, function(id) return not stock.studies[id] end)
  local seconds = about:cost(absent[1] and absent or wanted)
  return seconds and ("%s about %s on one core."):format(lesser and "In full it needs"
    or "It needs", number.duration(math.max(seconds, 1)):gsub("^(%d+ min) %d+ s$", "%1"))
    or lesser and "The full study is:" or nil
end

---@param claim Claim as in an outline
---@param chapter Chapter
---@param about PageSubject
---@param stock Stock
---@return Line
function lines.of(claim, chapter, about, stock)
  local alternatives = subject.alternatives(chapter, claim)
  local ids, found, obstacles = decide(claim.id, alternatives, stock)
  local studies, wanted = evidence.find(stock, ids), ids ~= alternatives[1] and alternatives[1]
  found = util.filter(found, function(check) return check.verdict ~= "skip" end)
  local limits, reduced = { claim.untested }, false
  for _, study in ipairs(studies) do
    reduced = reduced or study.record.reduced
    add_once(limits, study.record.reduced and "Reduced: " .. study.record.reduced)
  end
  add_once(limits, ids[1] and claim.scope)
  util.extend(limits, obstacles)
  add_once(limits, wanted and price_of(wanted, ids[1] ~= nil, about, stock))
  local full_command = wanted and about:command(wanted) or nil
  return {
    id = chapter.name .. "/" .. claim.id, where = claim.where or "", claim = claim.says or claim.id,
    verdict = not ids[1] and "not_run" or util.any(found, lines.is_miss) and "deviates"
      or reduced and "reduced" or "reproduced",
    failed = util.any(found, is "fail") or nil,
    result = result_of(found), limits = table.concat(limits, " "), studies = ids,
    departures = table.concat(util.map(departures.of(about.own and {} or studies), function(each)
      return each.label
    end), "; "),
    command = ids[1] and about:command(ids) or full_command or "",
    full_command = ids[1] and full_command,
    checks = util.map(found, function(check)
      return util.map({ check.study, check.name, check.verdict, check.measured or "",
        check.expected or "", "verify", check.reason or "" }, tostring)
    end),
  }
end

return lines
