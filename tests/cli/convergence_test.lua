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
  local found, whole = {}, {}
  for _, study in ipairs(user:json("verify", "changed.lua", ...).cases[1].studies) do
    for _, check in ipairs(study.checks or {}) do
      found[check.name], whole[check.name] = check.verdict, check
    end
  end
  return found, whole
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

tap.test("the deviation of α2ρ2's orders ends at its band, and checks name their cells", function()
  local name = "α2ρ2: largest distance from the paper's order"
  local function with_published(order)
    return select(2, verdicts(([[
      local reference = dropbench.reference
      function dropbench.reference(file)
        local rows = reference(file)
        if file:find "errors" then
          return { dropbench.row(rows, { scheme = "P3P3", nx = 24 }),
            dropbench.row(rows, { scheme = "P3P3", nx = 32 }) }
        end
        for _, row in ipairs(rows) do row.order = %s end
        return rows
      end]]):format(order), "", "--tier", "paper", "--study", "dg", "t_end=0.01"))
  end
  local found, ours = with_published(20), {}
  for i, norm in ipairs { "L1", "L2", "L∞" } do
    ours[i] = found["P3P3: order of α2ρ2 in " .. norm].value
  end
  local least = math.min(table.unpack(ours))
  tap.near(found[name].value, 20 - least, 1e-12)
  for gap, verdict in pairs { [1] = "pass", [2] = "deviation", [2.2] = "fail" } do
    tap.equal(with_published(least + gap)[name].verdict, verdict)
  end
  tap.equal(found["P3P3: order of b1 in L2"].cell,
    { scheme = "P3P3", norm = "L2", variable = "b1" })
  tap.equal(found["P3P3 on 32²: L1 error of α1"].cell, { scheme = "P3P3", norm = "L1", nx = 32 })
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
