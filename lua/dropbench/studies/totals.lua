-- The total error of a run, and its order under refinement. Where all variables are disturbed
-- alike, the sum of their errors misses none of them.
local orders = require "dropbench.maths.orders"
local util = require "dropbench.base.util"

local totals = {}

local NAN = 0 / 0

---@param run Run that has not broken down
---@param state State at its end
---@return number the sum of the L1 errors of the primitive variables
function totals.error(run, state)
  local sum = 0
  for _, name in ipairs(state:variables().primitive) do sum = sum + run:error(name, "L1") end
  return sum
end

---Checks the order of each family's `total_error`, and tabulates the orders. Families to which
---`name_of` gives one name share a check, a row, and the curve of the first of them.
---@param t Study
---@param id string of the table
---@param families { runs: Run[], widths: number[] }[] the widths are those of cells or of steps
---@param name_of fun(p: table): string
---@param criteria_of fun(p: table): table as for t:expect, with `at_least`
---@return table[] curves of the errors against the widths
function totals.check(t, id, families, name_of, criteria_of)
  local groups, curves = {}, {}
  for _, family in ipairs(families) do
    local p = family.runs[1].parameters
    local errors = util.map(family.runs, function(run) return run.total_error or NAN end)
    local name = name_of(p)
    if not groups[name] then
      groups[name] = { criteria = criteria_of(p), orders = {}, finest = {} }
      table.insert(curves, { label = name, x = family.widths, y = errors, style = "linespoints" })
    end
    table.insert(groups[name].orders, orders.fit(family.widths, errors) or NAN)
    table.insert(groups[name].finest, errors[#errors])
  end
  local rows = util.map(curves, function(curve)
    local group = groups[curve.label]
    t:expect(curve.label .. ": order", group.orders, group.criteria)
    return { curve.label, #group.orders, group.criteria.at_least, util.min(group.orders),
      util.max(group.orders), util.max(group.finest) }
  end)
  t:table { id = id, title = "Orders of the total error", rows = rows, columns = {
    "", "settings", { "required", "least", "greatest", group = "order", format = "%.2f" },
    { label = "largest error of the finest runs", format = "%.1e" },
  } }
  return curves
end

---@param t Study
---@param curves table[] from totals.check
---@param wording { id: string, title: string?, caption: string?, x: string?, y: string? }
function totals.plot(t, curves, wording)
  t:figure(util.merged({ title = "Total error", series = curves }, wording, {
    x = { label = wording.x or "cell width (m)", log = true },
    y = { label = wording.y or "sum of the L1 errors, each in SI units", log = true },
  }))
end

return totals
