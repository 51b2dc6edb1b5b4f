-- The quantities of a case, as each run has them: for a check, as pins, and in a study's table.
local claims = require "dropbench.study.claims"
local families = require "dropbench.run.families"
local util = require "dropbench.base.util"

local quantities = {}

---@param quantity Quantity
---@param run Run
---@param time number? the end of the run that it is compared with
---@return any value
---@return string? words for a value that is true or false
function quantities.value(quantity, run, time) return quantity.of(run, time) end

---@param case Case
---@param runs Run[]
---@return table<Run, string>
function quantities.labels(case, runs)
  local by_run = {}
  for i, label in ipairs(case.label and util.map(runs, case.label) or families.labels(runs)) do
    by_run[runs[i]] = label
  end
  return by_run
end

---@param quantity Quantity
---@return string
local function heading(quantity)
  return quantity.name .. (quantity.unit and (" (%s)"):format(quantity.unit) or "")
end

---If any quantity has a pin, the pinned quantities take the place of a run's usual pins.
---@param t Study
---@param case Case
---@param runs Run[]
function quantities.pin(t, case, runs)
  local pinned = util.filter(util.sorted_keys(case.quantities), function(id)
    return case.quantities[id].pin[1]
  end)
  if not (pinned[1] or case.pins == false) then return end
  t:pin_runs({}, { reason = "The case's own quantities are pinned, and not the errors of a run." })
  local labels = quantities.labels(case, runs)
  for _, run in ipairs(case.pins ~= false and runs or {}) do
    for _, id in ipairs(pinned) do
      local quantity = case.quantities[id]
      local pin = util.filter(quantity.pin, function(each)
        return claims.selects(each.among, run) and claims.selects(each.runs, run)
      end)[1]
      if pin then
        t:pin(("%s: %s"):format(labels[run], pin.name or heading(quantity)),
          quantities.value(quantity, run),
          { relative = pin.relative, within = pin.within, reason = pin.reason })
      end
    end
  end
end

---One row for each run: how it ended, the quantities of the case's `table`, and its cost.
---@param t Study
---@param case Case
---@param study string
---@param runs Run[]
function quantities.tabulate(t, case, study, runs)
  local wording, labels = case.table, quantities.labels(case, runs)
  local shown = util.map(wording, function(id) return case.quantities[id] end)
  local columns = util.extend({ "run", "breakdown" }, util.map(shown, function(quantity)
    return { label = heading(quantity), format = quantity.format or "%.4g" }
  end))
  local rows = util.map(runs, function(run)
    local row = { labels[run], run.breakdown and run.breakdown.cause or "none" }
    for _, quantity in ipairs(shown) do
      local value = quantities.value(quantity, run)
      row[#row + 1] = type(value) == "boolean" and tostring(value)
        or (util.is_finite(value) or type(value) == "string") and value or ""
    end
    return util.extend(row, { 100 * (run.troubled_mean or 0), run.steps or "",
      run.step_seconds or "" })
  end)
  t:table {
    id = ("%s-%s"):format(study, wording.id or "quantities"), rows = rows,
    title = wording.title or "The runs compared", caption = wording.caption,
    columns = util.extend(columns, {
      { label = "troubled (%)", format = "%.2f" },
      { group = "cost", label = "steps" }, { group = "cost", label = "seconds", format = "%.0f" },
    }),
  }
end

return quantities
