-- The checks of droplet-convergence can fail. That they pass is for `verify` to show.
local User = require "cli.user"
local tap = require "support.tap"

local user = User.new()

-- The verdicts of the shipped studies, after this Lua has changed what the case rests on.
local function verdicts(before, after, ...)
  user:write("changed.lua", table.concat({
    before, 'local case = require("dropbench.case.catalogue").load "droplet-convergence"', after,
    "return case",
  }, "\n"))
  local found = {}
  for _, study in ipairs(user:json("verify", "changed.lua", ...).cases[1].studies) do
    for _, check in ipairs(study.checks or {}) do found[check.name] = check.verdict end
  end
  return found
end

tap.test("the published tables are whole", function()
  local reference = require("dropbench").reference
  tap.equal(#reference "published/chiocchetti-table2-errors.csv", 32 + 4)
  tap.equal(#reference "published/chiocchetti-table1-orders.csv", 9 * 3 * 8)
end)

tap.test("a changed published error fails its own check and no other", function()
  local found = verdicts([[
    local reference = dropbench.reference
    function dropbench.reference(name)
      local rows = reference(name)
      for _, row in ipairs(rows) do
        if row.scheme == "P5P5" and row.nx == 8 then
          return { dropbench.merged(row, { l1 = 2 * row.l1 }) }
        end
      end
      return rows
    end]], "", "--tier", "paper", "--study", "dg")
  tap.equal(found["P5P5 on 8²: L1 error of α1"], "fail")
  tap.equal(found["P5P5 on 8²: L2 error of α1"], "pass")
end)

tap.test("the pressure jump fails if the solver has no surface tension", function()
  local name, short = "pressure jump", "t_end=2"
  tap.equal(verdicts("", "", "--study", "cuts", "time_order=4", short)[name], "pass")
  tap.equal(verdicts("", [[
    local setup = case.setup
    function case.setup(p)
      local changed = setup(p)
      changed.fluids.sigma = 0
      return changed
    end]], "--study", "cuts", "time_order=4", short)[name], "fail")
end)

tap.done()
