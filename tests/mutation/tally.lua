-- The rate of a random sample, and its mutants, as Markdown.
local tables = require "dropbench.report.tables"
local util = require "dropbench.base.util"

local tally = {}

local OUTCOMES = {
  { "survived", "survived" }, { "listed", "equivalent, for a listed reason" },
  { "unchanged", "equivalent, with the same object code" }, { "hang", "a study hung" },
  { "crash", "a study crashed" }, { "error", "a study stopped with an error" },
  { "check", "a check failed" },
}

local function markdown(labels, rows)
  local columns = util.map(labels, function(label) return { label = label } end)
  return tables.markdown { columns = columns, rows = rows }
end

-- From a list of { outcome, place, change, study, detail }, for a sample that should have `size`.
function tally.text(results, size)
  local count, counts, mutants = {}, {}, {}
  for i, outcome in ipairs(OUTCOMES) do
    local key, label = table.unpack(outcome)
    local found = util.filter(results, function(result) return result.outcome == key end)
    count[key], counts[i] = #found, { label, #found }
    util.extend(mutants, util.map(found, function(result)
      local by = result.study and result.study .. ": " .. result.detail or result.detail or ""
      return { label, result.place, result.change, by }
    end))
  end
  local judged = #results - count.listed - count.unchanged
  local function share(part)
    return ("%d of %d (%.0f%%)"):format(part, judged, 100 * part / math.max(judged, 1))
  end
  return table.concat({
    ("%sThe quick tier, without baselines, fails for %s of the mutants that are not equivalent; "
      .. "%s fail a check.\n"):format(
      #results < size and ("INCOMPLETE: %d of %d are judged. "):format(#results, size) or "",
      share(judged - count.survived), share(count.check)),
    markdown({ "Outcome", "Mutants" }, counts),
    markdown({ "Outcome", "Place", "Change", "Study or reason" }, mutants),
  }, "\n")
end

return tally
