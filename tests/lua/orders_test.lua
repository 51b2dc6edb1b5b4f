local families = require "dropbench.run.families"
local orders = require "dropbench.maths.orders"
local tap = require "support.tap"
local util = require "dropbench.base.util"

tap.test("a power law is recovered on any sequence of meshes", function()
  local widths = { 1 / 7, 1 / 23, 1 / 8, 1 / 100 }
  local errors = util.map(widths, function(h) return 3 * h ^ 4.5 end)
  local order, constant = orders.fit(widths, errors)
  tap.near(order, 4.5, 1e-12)
  tap.near(constant, 3, 1e-11)
  local pairwise = orders.pairwise(widths, errors)
  tap.equal(pairwise[1], false)
  for i = 2, 4 do tap.near(pairwise[i], 4.5, 1e-12) end
end)

tap.test("fits to the paper's Table 2 give its Table 1", function()
  local reference = require("dropbench").reference
  local errors = reference "published/chiocchetti-table2-errors.csv"
  for _, printed in ipairs(reference "published/chiocchetti-table1-orders.csv") do
    if printed.variable == "alpha1" then
      local rows = util.filter(errors, function(row) return row.scheme == printed.scheme end)
      local order = orders.fit(util.map(rows, function(row) return 1 / row.nx end),
        util.map(rows, function(row) return row[printed.norm:lower()] end))
      -- Half a unit of the printed digit, and 0.01 for the rounding of the errors.
      tap.near(order, printed.order, 0.06, printed.scheme .. " " .. printed.norm)
    end
  end
end)

tap.test("where there is no order, there is a reason and no NaN", function()
  for reason, data in pairs {
    zero = { { 1, 0.5 }, { 1, 0 } }, ["not finite"] = { { 1, 0.5 }, { 0 / 0, 1 } },
    ["two different meshes"] = { { 1, 1 }, { 1, 2 } }, ["one error"] = { { 1, 0.5 }, { 1 } },
  } do
    local order, why = orders.fit(data[1], data[2])
    tap.equal(order, nil)
    tap.matches(why, reason)
    tap.equal(orders.pairwise(data[1], data[2]), { false, false })
  end
end)

tap.test("mesh widths follow the axes that are refined", function()
  local function widths(...)
    return families.of(util.map({ ... }, function(cells)
      return { cells = cells, domain = { lower = { 0, 0 }, upper = { 4, 1 } },
        parameters = { scheme = "tvd", cells = table.concat(cells, "x") } }
    end))[1].widths
  end
  tap.equal(widths({ 4, 1 }, { 16, 1 }), { 1, 0.25 })
  tap.equal(widths({ 4, 2 }, { 4, 8 }), { 0.5, 0.125 })
  tap.equal(widths({ 4, 4 }, { 8, 8 }), { 0.5, 0.25 })
end)

tap.done()
