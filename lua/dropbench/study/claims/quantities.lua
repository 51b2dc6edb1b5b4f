-- The quantities of a case, as each run has them: for a check, as pins, and in a study's table.
local claims = require "dropbench.study.claims"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local runs_of = require "dropbench.run"
local util = require "dropbench.base.util"

local quantities = {}

local LACKING = "a partial record lacks what it needs"

---Raises `failure.absent` if one of the runs has no record.
---@param runs Run[]
function quantities.require_runs(runs)
  if util.any(runs, runs_of.is_absent) then failure.absent("a run that it needs has no record") end
end

---Calls a function of some runs. If any comes from a partial record, an error means that it has
---asked for what is not there.
---@param runs Run[]
---@param action function
---@param ... any
---@return any
function quantities.reading(runs, action, ...)
  quantities.require_runs(runs)
  if not util.any(runs, runs_of.is_partial) then return action(...) end
  local results = table.pack(pcall(action, ...))
  if results[1] then return table.unpack(results, 2, results.n) end
  if type(results[2]) == "table" and (results[2].stopped or results[2].absent) then
    error(results[2])
  end
  failure.absent(LACKING)
end

---@param action function
---@param ... any
---@return any its first result; nil if the records lack what it needs
---@return string? what they lack
function quantities.if_present(action, ...)
  local ok, result = failure.protect(action, ...)
  if ok then return result end
  if not result.absent then error(result) end
  return nil, result.message
end

---A quantity is computed anew from a whole record, so that a change in its definition counts. The
---value that the record holds serves only to undo the rounding of the pictures.
---@param quantity Quantity
---@param run Run
---@param time number? the end of the run that it is compared with
---@return any value
---@return string? words for a value that is true or false
function quantities.value(quantity, run, time)
  local from, is_partial = run.from_record, runs_of.is_partial(run)
  local held = type(from) == "table" and (time or run.time) == run.time
    and from.quantities[quantity.id or quantity.check]
  if held and is_partial then return held.value, held.words end
  local value, words = quantities.reading({ run }, quantity.of, run, time)
  if is_partial and (value == nil or value ~= value and not run.breakdown) then
    failure.absent(LACKING)
  end
  return held and held.rounded and value == held.rounded and held.value or value, words
end

---What a record holds of a run's quantities: those that apply to it.
---@param case Case
---@param run Run
---@param compact table its fields, as the record has them
---@return table<string, Held>
function quantities.held(case, run, compact)
  local held = {}
  for id, quantity in pairs(case.quantities) do
    local applies, value, words = pcall(quantity.of, run)
    if applies and (type(value) == "number" or type(value) == "boolean") then
      local _, rounded = pcall(quantity.of, runs_of.new(compact))
      held[id] = { value = value, words = type(words) == "string" and words or nil,
        rounded = util.is_finite(rounded) and rounded ~= value and rounded or nil }
    end
  end
  return held
end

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
      local pin = util.find(quantity.pin, function(each)
        return claims.selects(each.among, run) and claims.selects(each.runs, run)
      end)
      if pin then
        local value = quantities.if_present(quantities.value, quantity, run)
        if value ~= nil and type(value) ~= "number" then
          failure.input("the quantity %s has a pin, so it must be one number", id)
        end
        t:pin(("%s: %s"):format(labels[run], pin.name or heading(quantity)), value,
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
    if runs_of.is_absent(run) then return { labels[run], "not run" } end
    local row = { labels[run], run.breakdown and run.breakdown.cause or "none" }
    for _, quantity in ipairs(shown) do
      local value = quantities.if_present(quantities.value, quantity, run)
      row[#row + 1] = type(value) == "boolean" and tostring(value)
        or (util.is_finite(value) or type(value) == "string") and value or ""
    end
    local troubled = run.troubled_mean or not runs_of.is_partial(run) and 0
    return util.extend(row, { troubled and 100 * troubled or "", run.steps or "",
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
