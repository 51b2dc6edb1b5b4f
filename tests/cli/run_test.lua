local User = require "cli.user"
local csv = require "dropbench.base.csv"
local tap = require "support.tap"

local user = User.new()

tap.test("the JSON of a run has the documented fields", function()
  local run, result = user:json("run", "wave.lua", "degree=2", "cells=5")
  tap.equal({ result.status, result.stderr }, { 0, "" })
  tap.equal({ run.format, run.version, run.status, run.dofs },
    { "dropbench-run", 1, "finished", 15 })
  tap.ok(run.steps > 0 and run.step_seconds >= 0)
  tap.matches(run.digest, "^%x+$")
  for _, variable in ipairs { "alpha1rho1", "alpha2rho2", "rhou", "rhoE", "alpha1" } do
    local errors = run.errors[variable]
    -- On a domain of length 1 the norms are ordered.
    tap.ok(0 < errors.L1 and errors.L1 < errors.L2 and errors.L2 < errors.Linf, variable)
  end
  tap.ok(not user:has "dropbench-out")
end)

tap.test("a run lands exactly on t_end, however it compares with a step", function()
  for _, t_end in ipairs { "0", "1e-9", "0.1", "0.30000000000000004" } do
    tap.equal(user:json("run", "wave.lua", "t_end=" .. t_end).time, tonumber(t_end))
  end
end)

tap.test("the last step is no longer than the others", function()
  local step = user:json("run", "wave.lua", "amplitude=0", "max_steps=1").time
  local run = user:json("run", "wave.lua", "amplitude=0", ("t_end=%.17g"):format(3.001 * step))
  tap.equal(run.steps, 4)
end)

tap.test("reaching max_steps counts as finished", function()
  for _, steps in ipairs { 0, 3 } do
    local run, result = user:json("run", "wave.lua", "max_steps=" .. steps, "interval=1e-300")
    tap.equal({ result.status, run.status, run.steps }, { 0, "finished", steps })
    tap.equal(#run.series.time, steps + 1)
  end
end)

tap.test("neither threads nor sampling change the result", function()
  local function digest(...)
    return user:json("run", "wave.lua", "dim=2", "t_end=0.02", ...).digest
  end
  local plain = digest "threads=1"
  tap.equal(digest "threads=3", plain)
  tap.equal(digest "interval=0.003", plain)
  tap.equal(digest("--out", "same"), plain)
  tap.ok(digest "u=1.001" ~= plain)
end)

tap.test("a breakdown is a result with time, place, cause and series, and status 1", function()
  local run, result = user:json("run", "wave.lua", User.UNSTABLE, "t_end=100", "--out", "broken")
  tap.equal({ result.status, run.status }, { 1, "breakdown" })
  tap.ok(run.time < 100 and run.breakdown.time >= run.time and run.breakdown.position[1])
  tap.matches(run.breakdown.cause, "%a")
  tap.equal(run.errors, nil)
  tap.equal(run.series.time[#run.series.time], run.time)
  tap.ok(user:has "broken/snapshot-final.hdf")
  tap.matches(user:run("run", "wave.lua", User.UNSTABLE, "t_end=100").stdout, "broke down at t = ")
end)

tap.test("a parameter without effect is dropped with a warning", function()
  local run, result = user:json("run", "wave.lua", "ch=40")
  tap.equal(run.parameters.ch, nil)
  tap.matches(result.stderr, "ch has no effect")
end)

tap.test("--out writes JSON, series, cuts, snapshots and pictures", function()
  local run = user:json("run", "droplet-convergence", "cells=12", "t_end=0.1", "interval=0.025",
    "snapshots=0.05,0", "--out", "a folder")
  tap.equal(user:read_json "a folder/run.json", run)
  tap.equal(#run.outputs, 3)
  for i, tag in ipairs { "0001", "0002", "final" } do
    local output = run.outputs[i]
    tap.equal(output, { time = ({ 0, 0.05, 0.1 })[i], cut = "cut-" .. tag .. ".csv",
      snapshot = "snapshot-" .. tag .. ".hdf" })
    tap.equal(user:read("a folder/" .. output.snapshot):sub(1, 4), "\137HDF")
    -- The droplet moves by 0.15 m between outputs, which changes α1 by up to 0.27.
    for _, row in ipairs(csv.read(user:path("a folder/" .. output.cut))) do
      tap.near(row.alpha1, row.exact_alpha1, 0.03)
    end
  end
  local rows = csv.read(user:path "a folder/series.csv")
  tap.equal({ #rows, rows[1].time, rows[5].time }, { 5, 0, 0.1 })
  tap.equal(rows[3].kinetic_energy, run.series.kinetic_energy[3])
  tap.matches(user:read "a folder/index.html", 'src="figures/droplet%-convergence%-field%-p.png"')
end)

tap.test("a second run leaves none of the first one's outputs, and all other files", function()
  user:run("run", "wave.lua", "snapshots=0,0.05", "--out", "again")
  user:write("again/cut-0007.csv", "mine")
  tap.ok(user:has "again/snapshot-0002.hdf" and user:has "again/series.csv")
  user:run("run", "wave.lua", "snapshots=0", "interval=0", "--out", "again")
  tap.ok(not user:has "again/snapshot-0002.hdf" and not user:has "again/series.csv")
  tap.ok(user:has "again/snapshot-0001.hdf" and user:has "again/cut-0007.csv")
end)

tap.test("a shortened run leaves out the case's later snapshots", function()
  user:derive("shots.lua", "parameters = { snapshots = { 0.02, 0.08 } }")
  tap.equal(user:json("run", "shots.lua", "t_end=0.05").time, 0.05)
  user:refused("snapshots has the time 0.08", "run", "shots.lua", "t_end=0.05", "snapshots=0.08")
end)

tap.test("the series measures the droplet as the paper defines it", function()
  local series = user:json("run", "droplet-convergence", "cells=16", "t_end=0.05", "interval=1",
    "sigma=2", "ripple=0").series
  -- σ times the perimeter, and ½ρ|u|² with |u|² = 18.
  tap.near(series.surface_energy[1], 2 * 2 * math.pi, 0.01)
  local mass = series.total_alpha1rho1[1] + series.total_alpha2rho2[1]
  tap.near(series.kinetic_energy[1] / mass, 9, 1e-9)
  tap.near(series.total_alpha1rho1[2] / series.total_alpha1rho1[1], 1, 1e-13)
  tap.ok(series.centroid_x[2] > series.centroid_x[1] + 0.1)
  -- Only the second norm is a square.
  tap.ok(series.curl_l1[1] > 0 and series.curl_l1[1] < 0.1)
  tap.ok(series.curl_l2[1] < series.curl_l1[1] / 10)
  tap.equal(series.troubled, { 0, 0 })
end)

tap.test("the summary counts in good English, and says what may help after a breakdown", function()
  tap.matches(user:run("run", "wave.lua", "max_steps=1").stdout, "\n1 step of 24 nodes")
  tap.matches(user:run("run", "wave.lua", User.UNSTABLE, "t_end=9").stdout, "a smaller cfl")
end)

tap.done()
