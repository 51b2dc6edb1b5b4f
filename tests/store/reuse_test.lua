local User = require "cli.user"
local cli = require "support.cli"
local project = require "store.project"
local tap = require "support.tap"
local util = require "dropbench.base.util"

-- The first study of a verify that passes.
local function verified(user, ...)
  local results, result = user:json("verify", ...)
  assert(result.status == 0, result.stderr .. result.stdout)
  return results.cases[1].studies[1]
end

local function reused(user, ...) return project.reused(verified(user, ...)) end

tap.test("a second verify reuses the runs, says so, and gives the same results", function()
  local user = project.new()
  local first, second = verified(user, "smooth.lua"), verified(user, "smooth.lua")
  tap.equal({ project.reused(first), project.reused(second) }, { 0, 2 })
  tap.equal({ second.checks, second.runs[2].errors }, { first.checks, first.runs[2].errors })
  tap.matches(user:run("verify", "smooth.lua").stdout, "\n# Reused 2 of 2 runs")
  tap.matches(user:read "dropbench-out/smooth/index.html", "Reused 2 of 2 runs")
  tap.equal(reused(user, "smooth.lua", "--fresh"), 0)
  tap.equal(reused(user, "smooth.lua", "u=2"), 0)
end)

tap.test("a change of the script or of anything it loads ends the reuse", function()
  local user = User.new()
  user:write("outer.lua", 'return require "inner"')
  local inputs = { ["inner.lua"] = "return 1 --", ["table.csv"] = "a\n1\n#", ["late.txt"] = "",
    ["chunk.lua"] = "--", ["wave.lua"] = user:read "wave.lua" .. "--" }
  inputs["case.lua"] = [[require "outer" dropbench.read_csv "table.csv" os.getenv "KNOB"
    return dropbench.derive("wave.lua", {
      setup = function(_, setup) dofile "chunk.lua" return setup end,
      measure = function() io.open("late.txt"):close() end,
      studies = { { run = function(t) t:finishes(t:run {}) end } } }) --]]
  for name, text in pairs(inputs) do user:write(name, text) end
  tap.equal({ reused(user, "case.lua"), reused(user, "case.lua") }, { 0, 1 })
  for name, text in pairs(inputs) do
    user:write(name, text .. "edited")
    tap.equal(reused(user, "case.lua"), 0, name)
  end
  tap.equal(reused(user, "case.lua"), 1)
  tap.ok(not project.shell(user, "KNOB=1 dropbench verify case.lua").stdout:find "Reused")
end)

tap.test("a file that a study replaces between two runs is read by each", function()
  local user = User.new()
  for _, replace in ipairs { 'write "new" os.rename("new", "knob")', 'write "./knob"' } do
    user:study([[for _, text in ipairs { "a", "b" } do
      local function write(path) io.open(path, "w"):write(text):close() end ]] .. replace .. [[
      local run = t:run({}, { observe = function() return io.lines "knob"() end })
      t:check("seen", run.observations[1] == text)
    end]])
    for _ = 1, 2 do tap.equal(user:run("verify", "case.lua").status, 0, replace) end
  end
end)

tap.test("another executable, or an edit of dropbench's own Lua, ends the reuse", function()
  local user = project.new()
  local result = project.shell(user, [[set -e
    mkdir -p bin share/dropbench/reports && cp "$P" bin/dropbench && P=$PWD/bin/dropbench
    cp -R "$SOURCE"/{lua,cases} share/dropbench
    cp -R "$SOURCE"/reports/templates share/dropbench/reports
    count() { dropbench verify smooth.lua | grep -c '^# Reused' || true; }
    count; count
    echo >> bin/dropbench; count; count
    echo >> share/dropbench/lua/dropbench/run/series.lua; count]], { SOURCE = cli.source })
  tap.equal(result.stdout, "0\n1\n0\n1\n0\n", result.stderr)
end)

tap.test("an observer or a measure with side effects is called every time", function()
  local whys, studies = {}, {}
  for why, body in pairs {
    variables = [[local seen = {}
      t:run({}, { observe = function(s) seen[1] = s.time end }) t:check("a", seen[1] == 0.1)]],
    ["its own"] = [[t:run({}, { observe = function() Seen = true end }) t:check("a", Seen)]],
    changes = [[t:run({}, { observe = function() t:check("a", true) end })]],
    ["writes a file"] = [[os.remove "log"
      t:run({}, { observe = function() io.open("log", "w"):close() end })
      t:check("a", io.open "log" ~= nil)]],
    ["a file"] = [[os.remove "s.hdf"
      t:run({}, { observe = function(s) return s:write_snapshot "s.hdf" end })
      t:check("a", io.open "s.hdf" ~= nil)]],
    prints = [[t:finishes(t:run({}, { observe = function() print "here" end }))]],
    ["runs a program"] = [[io.popen("true"):close() t:finishes(t:run {})]],
    ["plain data"] = [[local run = t:run({}, { observe = function() return math.sin end })
      t:check("a", run.observations[1](0) == 0)]],
  } do
    whys[#whys + 1] = why
    studies[#whys] = "{ run = function(t) " .. body .. " end }"
  end
  local user = User.new()
  for i, study in ipairs(studies) do user:derive(i .. ".lua", "studies = { " .. study .. " }") end
  for _ = 1, 2 do
    local results, result = user:json("verify", table.unpack(util.map(util.sorted_keys(studies),
      function(i) return i .. ".lua" end)))
    tap.equal({ result.status, results.summary.pass }, { 0, #whys })
    for i, case in ipairs(results.cases) do tap.matches(case.studies[1].not_kept, whys[i]) end
  end
  user:write("case.lua", [[local calls = 0
    return dropbench.derive("wave.lua", { measure = function() calls = calls + 1 end, studies = {
      { run = function(t) t:sweep { cells = { 4, 5 } } t:check("a", calls == 2) end } } })]])
  tap.equal({ reused(user, "case.lua"), reused(user, "case.lua") }, { 0, 0 })
end)

tap.test("observers that differ only in what they hold get their own results", function()
  local user = User.new()
  user:study [[
    for _, x in ipairs { 0.2, 0.7 } do
      local run = t:run({}, { observe = function() return x * t.parameters.u end })
      t:check("number", run.observations[1] == x)
    end
    for _, radius in ipairs { 1, 2 } do
      local flow = exact.droplet { dim = 2, radius = radius, k_eps = 0.3, sigma = 1, p_atm = 1,
        alpha_min = 0.01, alpha_max = 0.99, rho1 = 1, rho2 = 1 }
      local run = t:run({}, { observe = function() return flow(1).c end })
      t:check("flow", run.observations[1] == flow(1).c)
    end]]
  tap.equal({ reused(user, "case.lua"), reused(user, "case.lua") }, { 0, 4 })
end)

tap.test("a set-up that is left to chance is another run each time", function()
  local user = User.new()
  user:write("case.lua", [[return dropbench.derive("droplet-convergence", {
    parameters = { dim = 1, cells = 12, t_end = 0 },
    setup = function(p, setup)
      p.radius, p.ripple = 1 + math.random() / 10, 0
      return dropbench.merged(setup, { solution = exact.droplet(p) })
    end,
    studies = { { run = function(t) t:finishes(t:run {}) end } } })]])
  tap.equal({ reused(user, "case.lua"), reused(user, "case.lua") }, { 0, 0 })
end)

tap.test("a killed sweep keeps its finished runs, and a longer one adds to them", function()
  local user = User.new()
  user:derive("case.lua", [[measure = function(run)
    if run.cells[1] == 8 and io.open "trap" then os.execute "kill -9 $PPID" end
  end]])
  user:write("trap", "")
  tap.equal(user:run("sweep", "case.lua", "cells=4,8").status, 137)
  os.remove(user:path "trap")
  tap.equal(util.map(user:json("sweep", "case.lua", "cells=4,8").runs, function(run)
    return run.reused or false
  end), { true, false })
  tap.matches(user:run("sweep", "case.lua", "cells=4,6,8").stdout, "Reused 2 of 3 runs")
end)

-- Stops a command, and returns the results of repeating it.
local function resumed(user, stop, ...)
  local result = stop(...)
  tap.equal(result.status, 75, result.stderr)
  tap.ok(not result.stdout:find "not ok" and not result.stdout:find "\n1%.%.")
  tap.equal(user:run("report").status, 1)
  local found = user:json(...)
  tap.equal(project.shell(user, "ls dropbench-out/*.checkpoints").stdout, "")
  return found
end

tap.test("a stopped verify resumes within its run, to the same bits", function()
  local user = User.new()
  -- Unlike os.execute, spawn is not watched, so the run keeps its checkpoint.
  user:write("case.lua", [[local spawn = require("dropbench.native.system").spawn
    local function trap() spawn { "sh", "-c", "rm trap && kill -TERM $PPID" } end
    return dropbench.derive("wave.lua", { studies = {
      { run = function(t) t:finishes(t:run({}, { at = { 0.05 }, observe = trap })) end } } })]])
  local whole = verified(user, "case.lua", "--out", "whole").runs[1]
  user:write("trap", "")
  local found = resumed(user, function(...) return user:run(...) end, "verify", "case.lua")
  local run = found.cases[1].studies[1].runs[1]
  tap.equal({ run.digest, run.resumed }, { whole.digest, 1 })
end)

tap.test("a sweep's jobs stop at --max-wall, and resume to the same bits", function()
  local user = User.new()
  -- One thread: on a busy machine two would spend their time waking each other, at every step.
  local words = { "sweep", "wave.lua", "cells=64", "t_end=16", "threads=1", "--jobs", "2" }
  local function stop(...) -- the limit is raised until it falls within the run
    local limit, result = 0.03
    repeat
      limit = limit * 1.5
      result = user:run(table.unpack(util.extend({ ... }, { "--max-wall", ("%f"):format(limit) })))
    until result.status ~= 75 or user:has "dropbench-out/store.sqlite.checkpoints"
    return result
  end
  local run = resumed(user, stop, table.unpack(words)).runs[1]
  tap.ok(run.resumed)
  tap.equal(run.digest, User.new():json(table.unpack(words)).runs[1].digest)
end)

tap.test("a study that catches the stop gives no verdict", function()
  local user = User.new()
  user:study "t:check('ran', (pcall(t.run, t, { t_end = 1e9 })))"
  tap.equal(user:run("verify", "case.lua", "--max-wall", "0.3").status, 75)
  tap.ok(user:read_json("dropbench-out/case/results.json").cases[1].studies[1].not_run)
end)

tap.test("runs that max_steps ends at different times get a warning", function()
  local user = project.new()
  tap.matches(user:run("sweep", "wave.lua", "cells=4,8", "max_steps=2").stderr, "different times")
  tap.matches(user:run("verify", "smooth.lua", "max_steps=2").stderr, "different times")
  tap.matches(user:read "dropbench-out/smooth/index.html", "ended the runs at different times")
  tap.equal(user:run("verify", "smooth.lua", "max_steps=2000").stderr, "")
end)

tap.done()
