-- A judgement in plain sentences, for the page and its CSV alike.
local departures = require "dropbench.reproduction.departures"
local number = require "dropbench.base.number"
local util = require "dropbench.base.util"
local verdicts = require "dropbench.reproduction.verdicts"

local lines = {}

local MOST_MISSES = 2 -- named in a line

---@class Line
---@field where string
---@field claim string
---@field verdict string a key of verdicts.WORDS
---@field result string what was measured, and why it deviates
---@field limits string how the runs fall short of the paper's, and what has not been run
---@field departures string
---@field studies string[] on which it rests
---@field command string that makes the results it rests on, or would
---@field full_command string? that makes the fuller results, if it rests on lesser ones

---@param check Check
---@return string without the size of its sample, or the place of a breakdown
local function measured(check)
  return (tostring(check.measured or "no value"):gsub(" %(the worst of %d+%)$", "")
    :gsub("^(broke down at [^,]*), at .*", "%1"))
end

---@param finding Finding
---@return string such as "period: 1.376 ms to 1.377 ms (expected within 1% of 1.377 ms)"
local function range_of(finding)
  local first = finding.checks[1]
  local low, high = first, first
  for _, check in ipairs(number.is_finite(first.value) and finding.checks or {}) do
    low = check.value < low.value and check or low
    high = check.value > high.value and check or high
  end
  local from, to = measured(low), measured(high)
  local function has_own_band(check) return check.expected ~= first.expected end
  local one_band = first.value and first.expected and not first.expected:find "^within 0 "
    and #util.filter(finding.checks, has_own_band) == 0
  return ("%s: %s%s"):format(finding.label, from == to and from or from .. " to " .. to,
    one_band and (" (expected %s)"):format(first.expected) or "")
end

---@param check Check
---@return string such as "NAME: 1.19 (expected below 1)"
function lines.miss(check)
  return ("%s: %s%s"):format(check.name, measured(check),
    check.expected and (" (expected %s)"):format(check.expected) or "")
end

---@param check Check that missed
---@return string
function lines.cause(check) return check.deviation or "The cause is not established." end

---@param parts string[]
---@return string? nil if there are none
local function sentence(parts)
  local text = table.concat(parts, "; "):gsub("^(%l)(%l)", function(a, b) return a:upper() .. b end)
  return #parts > 0 and text .. "." or nil
end

---@param list string[]
---@param text string?
local function add_once(list, text)
  if text and not util.index_of(list, text) then list[#list + 1] = text end
end

---@param findings Finding[]
---@return string
local function result_of(findings)
  local all = verdicts.checks(findings)
  local misses, parts = util.filter(all, verdicts.misses), {}
  if #misses > 0 then
    local named = util.map({ table.unpack(misses, 1, math.min(#misses, MOST_MISSES)) }, lines.miss)
    named[#named + 1] = #misses > #named and ("and %d more"):format(#misses - #named) or nil
    add_once(parts, sentence(named))
    for _, check in ipairs(misses) do add_once(parts, lines.cause(check)) end
  end
  add_once(parts, sentence(util.map(util.filter(findings, function(finding)
    return finding.label and #finding.checks > 0
      and #util.filter(finding.checks, verdicts.misses) == 0
  end), range_of)))
  local count = #misses > 0 and ("Of %d checks, %d missed."):format(#all, #misses)
    or #all == 2 and "Both checks pass." or ("All %d checks pass."):format(#all)
  add_once(parts, #all > 1 and count or nil)
  return table.concat(parts, " ")
end

---@param judgement Judgement
---@param cases Shipped
---@param stock Stock
---@return string
local function limits_of(judgement, cases, stock)
  local parts = { judgement.claim.no_study }
  for _, study in ipairs(judgement.studies) do
    add_once(parts, study.record.reduced and "Reduced: " .. study.record.reduced)
  end
  add_once(parts, #judgement.studies > 0 and judgement.claim.scope or nil)
  util.extend(parts, judgement.obstacles)
  local absent = util.filter(judgement.wanted, function(id) return not stock.studies[id] end)
  absent = #absent > 0 and absent or judgement.wanted
  if #absent > 0 then
    parts[#parts + 1] = ("%s about %s on one core."):format(
      #judgement.studies > 0 and "In full it needs" or "It needs",
      number.duration(math.max(cases:cost(absent), 1)):gsub("^(%d+ min) %d+ s$", "%1"))
  end
  return table.concat(parts, " ")
end

---@param judgement Judgement
---@param cases Shipped
---@param stock Stock
---@return Line
function lines.of(judgement, cases, stock)
  local ids = util.map(judgement.studies, function(study) return study.id end)
  local full_command = #judgement.wanted > 0 and cases:command(judgement.wanted) or nil
  return {
    where = judgement.claim.where, claim = judgement.claim.says, verdict = judgement.verdict,
    result = result_of(judgement.findings), limits = limits_of(judgement, cases, stock),
    departures = table.concat(util.map(departures.of(judgement.studies), function(found)
      return found.label
    end), "; "),
    studies = ids, command = #ids > 0 and cases:command(ids) or full_command or "",
    full_command = #ids > 0 and full_command or nil,
  }
end

return lines
