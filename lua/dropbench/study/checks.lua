-- Judges measured values against criteria. Nothing that is not a finite number ever passes.
local failure = require "dropbench.base.failure"
local util = require "dropbench.base.util"

local checks = {
  NOTHING = "The command checked nothing.",
  BOUNDS = { "at_least", "above", "at_most", "below", "near", "within", "relative", "factor" },
}

---@class Check
---@field name string
---@field verdict "pass"|"fail"|"deviation"|"skip"
---@field measured string?
---@field expected string?
---@field reason string?
---@field deviation string? the evidence for a known deviation, even if the check passed
---@field value number? the measured number that decided
---@field round_off number? its allowance, if that is so small that only round-off can fill it
---@field not_run boolean? a skip for want of a record
---@field claims string[]? the ids of those that rest on it
---@field shown string? the words under which a reproduction gives its value
---@field cell table<string, string|number>? its place in a published table, such as scheme and norm

local BAND = {}
for _, key in ipairs(checks.BOUNDS) do BAND[key] = "number?" end
local GROUNDS = { reason = "string?", deviation = "string?", claim = "string|table?",
  shown = "string?", cell = "table?" }
local CRITERIA = util.merged(GROUNDS, BAND,
  { unit = "string?", pin = "table?", deviation = "string|table?" })
local DEVIATION = util.merged(BAND, { why = "string" })
local STATEMENT = util.merged(GROUNDS, { measured = "string|number?", expected = "string|number?" })

local ROUND_OFF = 1e-6 -- an allowance of at most this is taken as one for round-off
local LEAST_MESH = 4
local RESOLUTION, LEAST_CHANGE = 0.01, 1e-13

---@param value any
---@param digits integer?
---@return string
local function shown(value, digits)
  if type(value) ~= "number" then return tostring(value) end
  if not util.is_finite(value) then return util.number_text(value) end
  return ("%." .. (digits or 4) .. "g"):format(value)
end

-- `excess` is how far a value lies outside what the rule allows; it is negative inside.
local RULES = {
  { key = "at_least", words = "at least %s", excess = function(x, bound) return bound - x end },
  { key = "above", words = "above %s", strict = true,
    excess = function(x, bound) return bound - x end },
  { key = "at_most", words = "at most %s", excess = function(x, bound) return x - bound end },
  { key = "below", words = "below %s", strict = true,
    excess = function(x, bound) return x - bound end },
  { key = "within", words = "within %s of %s", centred = true,
    excess = function(x, width, near) return math.abs(x - near) - width end },
  { key = "relative", words = "within %s%% of %s", centred = true, scale = 100,
    excess = function(x, share, near) return math.abs(x - near) - share * math.abs(near) end },
  { key = "factor", words = "within a factor %s of %s", centred = true,
    excess = function(x, factor, near)
      local a, b = near / factor, near * factor
      return math.max(math.min(a, b) - x, x - math.max(a, b))
    end },
}

---@param criteria table
---@return table[] the rules that they invoke
local function rules_of(criteria)
  local rules, centred = {}, false
  for _, rule in ipairs(RULES) do
    if criteria[rule.key] then
      rules[#rules + 1], centred = rule, centred or rule.centred
      if rule.centred and not criteria.near then failure.input("'%s' needs 'near'", rule.key) end
    end
  end
  if criteria.near and not centred then
    failure.input("'near' needs a tolerance: 'within', 'relative' or 'factor'")
  elseif #rules == 0 then
    failure.input("a check needs a criterion: at_least, at_most, above, below or near")
  elseif (criteria.factor or 1) < 1
    or math.min(criteria.within or 0, criteria.relative or 0) < 0 then
    failure.input("'factor' must be at least 1, and 'within' and 'relative' at least 0")
  end
  return rules
end

---Refuses a band or a deviation that could judge nothing, before there is a value to judge.
---@param criteria table whose bounds may be functions
function checks.check_band(criteria)
  local band, known = {}, criteria.deviation
  for _, key in ipairs(checks.BOUNDS) do
    band[key] = type(criteria[key]) == "function" and 1 or criteria[key]
  end
  if next(band) then rules_of(band) end
  if type(known) ~= "table" then return end
  failure.check_fields("the deviation", known, util.merged(DEVIATION, { runs = "any?" }))
  rules_of(known)
end

---Enough digits to tell a value from the numbers that it is compared with.
---@param value number
---@param criteria table
---@return integer
local function digits_needed(value, criteria)
  local digits = 4
  for _, key in ipairs { "near", "at_least", "above", "at_most", "below" } do
    local other = criteria[key] or value
    while other ~= value and digits < 17 and shown(other, digits) == shown(value, digits) do
      digits = digits + 1
    end
  end
  return digits
end

---@param list any[]
---@param rules table[]
---@param criteria table
---@return boolean? holds nil if there is nothing to judge by
---@return any worst the value that is furthest out, or nearest to being so
local function judge(list, rules, criteria)
  local holds, worst, largest = true, nil, nil
  for _, value in pairs(list) do
    if not util.is_finite(value) then return nil, value end
    for _, rule in ipairs(rules) do
      local bound, near = criteria[rule.key], criteria.near or 0
      if not (util.is_finite(bound) and util.is_finite(near)) then return nil, value end
      local excess = rule.excess(value, bound, near)
      holds = holds and (excess < 0 or excess == 0 and not rule.strict)
      if not largest or excess > largest then worst, largest = value, excess end
    end
  end
  if worst == nil then return nil, nil end
  return holds, worst
end

---Keys such as 8, 12 and 16 name meshes; they are not the places of a list with holes.
---@param values table
---@return boolean
local function is_by_mesh(values)
  for key in pairs(values) do
    if math.type(key) == "integer" and (key < LEAST_MESH or values[key + 1]) then return false end
  end
  return #util.sorted_keys(values) > 1
end

---A known deviation excuses a miss, but not a missing or non-finite measurement.
---@param name string
---@param holds boolean?
---@param grounds { reason: string?, deviation: string? }
---@return Check
local function conclude(name, holds, grounds)
  if type(name) ~= "string" then failure.input("a check needs a name as its first argument") end
  local excused = holds == false and grounds.deviation
  local reason = grounds.reason or "No reason was stated."
  return {
    name = name, verdict = holds and "pass" or excused and "deviation" or "fail",
    reason = excused and reason .. " Deviation: " .. grounds.deviation or reason,
    deviation = grounds.deviation, shown = grounds.shown, cell = grounds.cell,
  }
end

---@param rules table[]
---@param criteria table
---@param unit string
---@param digits integer?
---@return string
local function in_words(rules, criteria, unit, digits)
  return table.concat(util.map(rules, function(rule)
    local bound = shown(criteria[rule.key] * (rule.scale or 1), not rule.centred and digits or nil)
    return rule.words:format(bound, shown(criteria.near, digits)) .. unit
  end), " and ")
end

---A deviation that has a band of its own excuses only the misses that lie within it.
---@param list any[]
---@param rules table[]
---@param criteria table
---@param unit string
---@return table grounds with the deviation as text, if it applies
local function grounds_of(list, rules, criteria, unit)
  local known = criteria.deviation
  if type(known) ~= "table" then return criteria end
  failure.check_fields("the deviation", known, DEVIATION)
  local own_rules, excused = rules_of(known), true
  for _, value in pairs(list) do
    if judge({ value }, rules, criteria) == false then
      excused = excused and judge({ value }, own_rules, known)
    end
  end
  local grounds, band = util.merged(criteria), in_words(own_rules, known, unit)
  grounds.deviation = excused and ("%s Its own band is %s."):format(util.paragraph(known.why), band)
    or nil
  if not excused then
    grounds.reason = ("%s It is also outside the band of its known deviation, %s."):format(
      criteria.reason or "", band)
  end
  return grounds
end

---@param name string
---@param value number|number[]|nil all of a list must meet the criteria
---@param criteria table see CRITERIA
---@return Check
function checks.measurement(name, value, criteria)
  failure.check_fields("the criteria", criteria, CRITERIA)
  local rules = rules_of(criteria)
  local is_list = type(value) == "table"
  local hole = is_list and not is_by_mesh(value) and util.hole(value)
  local list = hole and {} or is_list and value or { value }
  local holds, worst = judge(list, rules, criteria)
  local unit = criteria.unit and " " .. criteria.unit or ""
  local check = conclude(name, holds, grounds_of(list, rules, criteria, unit))
  local digits = holds ~= nil and digits_needed(worst, criteria) or nil
  check.value = type(worst) == "number" and worst or nil
  local allowance = criteria.within or criteria.at_most or criteria.below
  check.round_off = allowance and allowance > 0 and allowance <= ROUND_OFF and allowance or nil
  check.measured = hole and ("no value for item %d of %d"):format(hole, util.length(value))
    or worst == nil and "no value"
    or type(worst) == "string" and ("the text '%s', and not a number"):format(worst)
    or shown(worst, digits) .. unit
    .. (is_list and #value > 1 and (" (the worst of %d)"):format(#value) or "")
  check.expected = in_words(rules, criteria, unit, digits)
  return check
end

---@param name string
---@param holds boolean
---@param statement table see STATEMENT
---@return Check
function checks.statement(name, holds, statement)
  failure.check_fields("the check", statement, STATEMENT)
  if type(holds) ~= "boolean" then
    failure.input("a check needs true or false, not a %s; t:expect judges numbers", type(holds))
  end
  local measured = statement.measured
  if type(measured) == "number" and not util.is_finite(measured) then holds = nil end
  return util.merged(conclude(name, holds, statement), {
    measured = measured and shown(measured),
    expected = statement.expected and shown(statement.expected),
  })
end

---How far a value that is not pinned must move for `history` to call that a change.
---@param value number
---@param round_off number? of its check
---@return number
function checks.resolution(value, round_off)
  return math.max(RESOLUTION * math.abs(value), (round_off or 0) / 10, LEAST_CHANGE)
end

---@param list Check[]
---@return table<string, integer> counts by verdict
function checks.tally(list)
  local counts = { pass = 0, fail = 0, deviation = 0, skip = 0 }
  for _, check in ipairs(list) do counts[check.verdict] = counts[check.verdict] + 1 end
  return counts
end

---@param counts table<string, integer>
---@return boolean whether any check was decided, and not just skipped
function checks.any_judged(counts) return counts.pass + counts.fail + counts.deviation > 0 end

return checks
