local User = require "cli.user"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()

tap.test("each run has its own mesh, and orders hold on meshes that do not double", function()
  local sweep, result = user:json("sweep", "wave.lua", "degree=2,3", "cells=10,13,21")
  tap.equal(result.status, 0)
  tap.equal(util.map(sweep.runs, function(run) return run.dofs end), { 30, 39, 63, 40, 52, 84 })
  for i, family in ipairs(sweep.families) do
    tap.equal(family.widths, { 1 / 10, 1 / 13, 1 / 21 })
    -- Assuming that the mesh doubles would give about half of this.
    tap.near(family.orders.alpha1.L2, i + 2, 0.4)
    tap.near(family.pairwise.alpha1.L2[3], i + 2, 0.4)
  end
end)

tap.test("run, sweep and a study measure the same errors", function()
  local errors = user:json("run", "wave.lua", "length=3", "cells=8").errors
  tap.equal(user:json("sweep", "wave.lua", "length=3", "cells=5,8").runs[2].errors, errors)
  local results = user:json("verify", user:study [[
    local run = t:run({ length = 3, cells = 8 }, { observe = function(s) return s:errors() end })
    t:expect("error", run.observations[1].alpha1.L1, { above = 0 })]])
  tap.equal(results.cases[1].studies[1].checks[1].value, errors.alpha1.L1)
end)

tap.test("an error of zero gives no order, and no NaN", function()
  local sweep, result = user:json("sweep", "wave.lua", "cells=4,6")
  tap.equal(sweep.runs[1].errors.b1.L1, 0)
  tap.equal(sweep.families[1].orders.b1, {})
  tap.ok(not result.stdout:find "nan")
end)

tap.test("parameters that do not apply make no runs: five, not nine", function()
  local words = { "sweep", "droplet-convergence", "model=weak,godunov-powell,glm", "ch=10,20,40",
    "cells=12", "t_end=0.01" }
  local sweep, result = user:json(table.unpack(words))
  tap.equal(sweep.labels, { "weak", "godunov-powell", "glm ch=10", "glm ch=20", "glm ch=40" })
  tap.equal(result.stderr, "")
  tap.ok(sweep.runs[5].steps > sweep.runs[3].steps)
  local results = user:read_json "dropbench-out/droplet-convergence-sweep/results.json"
  local study = results.cases[1].studies[1]
  tap.equal({ #study.tables, #study.tables[1].rows }, { 1, 5 })
  tap.equal({ study.figures[1].id, #study.figures[1].series }, { "series-curl_l1", 5 })
  tap.matches(user:read(sweep.report), "series%-curl_l1.svg")
end)

tap.test("a breakdown does not stop the rest, and has no errors in the table", function()
  local result = user:run("sweep", "wave.lua", User.UNSTABLE .. ",0.5", "t_end=5", "cells=4,6")
  tap.equal(result.status, 1)
  tap.matches(result.stdout, "survived to")
  tap.matches(result.stdout, "\ncfl=20 4 +breakdown +[%d.]+ +%d+ +%S+\n")
  tap.matches(result.stdout, "\ncfl=0.5 6 +finished +5 +%d%.%d+e%-")
  tap.matches(result.stdout, "\ncfl=20 6 broke down at ")
end)

tap.test("one bad combination is refused before any runs", function()
  user:refused("degree", "sweep", "wave.lua", "t_end=1e9", "scheme=dg,weno", "degree=7")
  user:refused("alpha1", "sweep", "wave.lua", "t_end=1e9", "amplitude=0.1,0.9")
  user:refused("cells", "sweep", "wave.lua", "t_end=1e9", "cells=4,,8")
end)

tap.done()
