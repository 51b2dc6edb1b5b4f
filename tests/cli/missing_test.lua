-- Values that are missing from lists and criteria, and meshes that are given twice.
local User = require "cli.user"
local cli = require "support.cli"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()
user:write("limits.csv", "name,low,high\nfirst,0,10\nsecond,0,\n")

-- The verdicts of a study whose runs have a `size`, but for that on 6 cells.
local function verdicts(body)
  user:derive("case.lua", [[
    measure = function(run) return { size = run.cells[1] ~= 6 and run.cells[1] or nil } end,
    studies = { { run = function(t)
    ]] .. body .. "\nend } }")
  local results, result = user:json("verify", "case.lua", "--out", cli.tmpdir())
  return table.concat(util.map(results.cases[1].studies[1].checks, function(check)
    return check.verdict
  end), " "), result.stderr
end

tap.test("a hole fails a check, a reducer and a fit", function()
  tap.equal(verdicts [[
    for _, list in ipairs { { 1, nil, 1 }, { nil, 1 }, { [1] = 1, [3] = 1 }, { [5] = 1 } } do
      t:expect("list", list, { at_most = 2, deviation = "Known." })
    end
    for _, reduce in ipairs { dropbench.max, dropbench.min, require "dropbench.base.util".mean } do
      t:expect("reduced", reduce { 1, nil, 1 }, { at_most = 2 })
    end
    local holed = { 4, 2, [4] = 1 }
    t:expect("fit", dropbench.orders.fit(holed, holed), { above = 0 })
    t:expect("pairs", { table.unpack(dropbench.orders.pairwise(holed, holed), 2) }, { above = 0 })
  ]], ("fail"):rep(9, " "))
  tap.equal(verdicts [[t:expect("by mesh", { [8] = 1, [12] = 1 }, { at_most = 2 })
    t:expect("by name", { a = 1, b = 1 }, { at_most = 2 })]], "pass pass")
end)

tap.test("a hole among runs, values or times is an error", function()
  for _, call in ipairs {
    "t:finishes { t:run {}, [3] = t:run {} }", "dropbench.families { t:run {}, nil, t:run {} }",
    "t:sweep { cells = { 4, nil, 8 } }", "t:run { snapshots = { 0.01, nil, 0.02 } }",
    "t:run({}, { at = { 0.01, nil, 0.02 }, observe = type })",
  } do
    tap.equal(user:run("verify", user:study(call .. " t:check('a', true)")).status, 2, call)
  end
end)

tap.test("a result that one run lacks fails, wherever it is in the sweep", function()
  for _, cells in ipairs { "6, 4, 8", "4, 6, 8", "4, 8, 6" } do
    tap.equal(verdicts(([[local runs, sizes = t:sweep { cells = { %s } }, {}
      for i, run in ipairs(runs) do sizes[i] = run.size end
      t:expect("copied", sizes, { above = 0 })
      t:expect("reduced " .. tostring(runs[1].size), dropbench.max(sizes), { above = 0 })
      t:expect("column", dropbench.max(dropbench.column(runs, "size")), { above = 0 })
    ]]):format(cells)), "fail fail fail", cells)
  end
  tap.equal({ verdicts [[local sizes = {}
    for i, run in ipairs(t:sweep { cells = { 4, 8, 6 } }) do
      if run.size then sizes[i] = run.size end
    end
    t:expect("those that have one", sizes, { above = 0 })]] }, { "pass", "" })
end)

tap.test("a bound from an empty cell or a missing result fails", function()
  local found, warnings = verdicts [==[local row = dropbench.read_csv("limits.csv")[2]
    t:expect("direct :) \" {", 7, { above = row.low, at_most = row.high }) -- it's }
    t:expect([[over
      lines]], 7, { above = 0, reason = ("%d, %d"):format(1, 2),
      below = row["high"] })
    local high = row.high
    local criteria = { above = 0, at_most = high }
    t:expect("by name", 7, criteria)
    local runs = t:sweep { cells = { 4, 6 } }
    t:order(runs, "alpha1", "L2", { above = 0, below = runs[2].size })]==]
  tap.equal(found, "fail fail fail fail")
  tap.matches(warnings, "case.lua:5: the bound at_most is nil, and data are missing")
end)

tap.test("a script that allows for nil works as it is written", function()
  tap.equal({ verdicts [[local row = dropbench.read_csv("limits.csv")[2]
    t:check("is nil", row.high == nil and t:run { cells = 6 }.size == nil)
    t:expect("default", 7, { above = 0, at_most = row.high or 8 })
    t:expect("optional", 7, { above = 0, at_most = row.high or nil })
    t:expect("either", 7, row.high and { above = 0, at_most = row.high } or { above = 0 })
    t:expect("text", 7, { above = 0, reason = "Not, at_most = row.high" })]] },
    { ("pass"):rep(5, " "), "" })
  local found, warnings = verdicts [[local function between(low, high)
      t:expect("argument", 7, { above = low, below = high })
    end
    dropbench.read_csv "limits.csv" -- its empty cell has nothing to do with the bound
    between(0)]]
  tap.equal(found, "pass")
  tap.matches(warnings, "the bound below is nil, so it was not checked")
end)

tap.test("a table that is keyed by the degrees of the runs has no hole", function()
  tap.equal(verdicts [[local by_degree = {}
    for _, run in ipairs(t:sweep { degree = { 2, 3, 4 } }) do
      by_degree[run.parameters.degree] = 1
    end
    t:expect("all", by_degree, { at_most = 2 })
    t:expect("first missing", { nil, 1, 1 }, { at_most = 2 })]], "pass fail")
end)

tap.test("a mesh that is spelt in two ways is fitted once", function()
  local function families(cells)
    return user:json("sweep", "wave.lua", "dim=2", "degree=1", "t_end=0.01", cells).families
  end
  tap.equal(families "cells=4,4x4,5,8", families "cells=4,5,8")
end)

tap.done()
