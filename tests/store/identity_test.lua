-- When two runs are the same: within a command, in the store, and for a checkpoint.
local User = require "cli.user"
local cli = require "support.cli"
local project = require "store.project"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local function verdicts(results)
  local found = {}
  for _, study in ipairs(results.cases[1].studies) do
    for _, check in ipairs(study.checks) do found[#found + 1] = check.verdict end
  end
  return found
end

-- With a store that is empty, one that is full, and none.
local function assert_verdicts(user, expected)
  for _, more in ipairs { "--no-baselines", "--no-baselines", "--fresh" } do
    tap.equal(verdicts(user:json("verify", "case.lua", more)), expected)
  end
end

tap.test("a run is made again after a study has changed what its set-up reads", function()
  for _, change in ipairs {
    "setup.solution = function(x, y, z, t) return wave(x, y, z, knob * t) end",
    "local k = knob setup.solution = function(x, y, z, t) return wave(x, y, z, k * t) end",
    "setup.initial = function(x) return wave(knob * x, 0, 0, 0) end",
    "setup.domain.upper = 1 / knob",
    "setup.boundaries = knob == 2 and { { 'wall', 'wall' } } or nil",
  } do
    local user = User.new()
    user:write("case.lua", [[local knob
      local function study(value) return { run = function(t)
        knob = value
        t:expect("error", t:run():error("alpha1", "L2"), { at_most = 1e-3 })
      end } end
      return dropbench.derive("wave.lua", { studies = { study(1), study(2), study(1) },
        setup = function(_, setup) local wave = setup.solution ]] .. change
      .. " return setup end })")
    assert_verdicts(user, { "pass", "fail", "pass" })
  end
end)

tap.test("or what its observer or its measure reads, or the keys of an exact flow", function()
  local user = User.new()
  user:write("case.lua", [[local name, inherited = nil, {}
    local watch = { observe = function(state) return state:probe({ 0.3 }, name) end }
    local function study(variable, get) return { run = function(t)
      name = variable
      t:expect("is 1", get(t), { near = 1, within = 1e-3 })
    end } end
    local function observed(t) return t:run({}, watch).observations[1] end
    local function measured(t) return t:run({ cells = 7 }).found end
    local function centre(t)
      inherited.p_atm = name == "p" and 1 or 2
      local flow = exact.droplet(setmetatable({ dim = 2, radius = 1, k_eps = 0.3, sigma = 1,
        alpha_min = 0.01, alpha_max = 0.99, rho1 = 1, rho2 = 1 }, { __index = inherited }))
      name = "p"
      return t:run({}, { observe = function() return flow(50).p end }).observations[1]
    end
    return dropbench.derive("wave.lua", {
      measure = function(_, state) return { found = state:probe({ 0.3 }, name) } end,
      studies = { study("p", observed), study("rho1", observed), study("p", measured),
        study("rho1", measured), study("p", centre), study("rho1", centre) } })]])
  assert_verdicts(user, { "pass", "fail", "pass", "fail", "pass", "fail" })
end)

tap.test("an observer may make an exact flow, and its run is still kept", function()
  local user = User.new()
  user:study [[t:finishes(t:run({}, { observe = function()
    return exact.droplet { dim = 2, radius = 1, k_eps = 0.3, sigma = 1, p_atm = 1,
      alpha_min = 0.01, alpha_max = 0.99, rho1 = 1, rho2 = 1 }(0.5)
  end }))]]
  user:run("verify", "case.lua")
  tap.equal(project.reused(user:json("verify", "case.lua").cases[1].studies[1]), 1)
end)

tap.test("one observer sees a file that the study has replaced", function()
  local user = User.new()
  user:write("case.lua", [[io.open("knob", "w"):write("a"):close() io.lines "knob"()
    local watch = { observe = function() return io.lines "knob"() end }
    return dropbench.derive("wave.lua", { studies = { { run = function(t)
      for _, text in ipairs { "a", "b", "a" } do
        io.open("knob", "w"):write(text):close()
        t:check("seen", t:run({}, watch).observations[1] == text)
      end
    end } } })]])
  assert_verdicts(user, { "pass", "pass", "pass" })
end)

tap.test("the same run is made once, but for each number of threads that is compared", function()
  local user = User.new()
  user:study [[
    local function watch() return { observe = function(state) return state.time end } end
    local first = t:run({}, watch())
    t:check("shared", first == t:run({}, watch()) and first == t:run {})
    local runs = t:sweep { threads = { 1, 2 } }
    t:check("each", runs[1] ~= runs[2] and runs[1] ~= first)]]
  assert_verdicts(user, { "pass", "pass" })
  local runs = user:json("sweep", "wave.lua", "dim=2", "cells=12", "threads=1,2").runs
  tap.equal({ runs[1].threads, runs[2].threads, runs[2].reused }, { 1, 2, nil })
end)

local SPOT = [[return dropbench.case { parameters = { cells = 32, t_end = 0.01, limiter = "tvd" },
  setup = function() return { domain = { lower = -1, upper = 1 },
    fluids = { gamma1 = 1.4, pi1 = 0, gamma2 = 1.4, pi2 = 0 },
    initial = function(x, y)
      local inside = (x - %.17g) ^ 2 + y * y < 0.01 ^ 2
      return { rho1 = 1, rho2 = 1, alpha1 = 0.5, p = (inside and %.17g or 1) * %.17g }
    end } end }]]

tap.test("run refuses a checkpoint after a change in four nodes, but not for round-off", function()
  local user = User.new()
  local words = { "run", "spot.lua", "max_steps=1", "--checkpoint", "c.h5" }
  user:write("spot.lua", SPOT:format(0, 2, 1))
  user:json(table.unpack(words))
  for _, edit in ipairs { { 0, 2.00001, 1 }, { 1 / 16, 2, 1 } } do -- hotter; in the next cells
    user:write("spot.lua", SPOT:format(table.unpack(edit)))
    user:refused("its initial p is not this script's.*%-%-resume%-anyway", table.unpack(words))
  end
  user:write("spot.lua", SPOT:format(0, 2, 1 + 2 ^ -50))
  local run, result = user:json(table.unpack(words))
  tap.matches(result.stderr, "another script.*spot.lua has changed")
  tap.equal({ run.resumed, run.resumed_across[1].changes }, { 1, { "spot.lua has changed" } })

  user:write("spot.lua", SPOT:format(0, 3, 1))
  run = user:json("run", "spot.lua", "--checkpoint", "c.h5", "--resume-anyway")
  tap.equal({ run.resumed, run.resumed_across[2].step, run.resumed_across[2].changes[1] },
    { 2, 1, "its initial p is not this script's" })
  user:refused("its cells is 32, not 16", "run", "spot.lua", "cells=16", "--checkpoint", "c.h5",
    "--resume-anyway")
end)

tap.test("a run that goes on past max_steps has not changed", function()
  local user = User.new()
  user:json("run", "wave.lua", "max_steps=1", "threads=1", "--checkpoint", "c.h5")
  local run, result = user:json("run", "./wave.lua", "--checkpoint", "c.h5")
  tap.equal({ run.resumed, run.resumed_across, result.stderr:find "warning" }, { 1 })
end)

tap.test("run refuses a checkpoint after a change of the source alone", function()
  local user = User.new()
  local function write(frequency)
    user:derive("forced.lua", ([[setup = function(_, setup)
      setup.solution = exact.manufactured(dropbench.merged(setup.fluids, { model = "godunov-powell",
        mean = { rho1 = 1, rho2 = 1, p = 1, alpha1 = 0.5, b1 = 1 }, waves = { { frequency = %d,
        wavenumber = { 2 * math.pi }, sine = { p = 0.1 } } } }))
      return setup
    end]]):format(frequency))
  end
  write(1)
  user:json("run", "forced.lua", "max_steps=1", "--checkpoint", "c.h5")
  write(2)
  user:refused("its source is not", "run", "forced.lua", "--checkpoint", "c.h5")
end)

-- A project with its own installation and libm. Its study finishes one run, and is stopped within
-- the second while the file `trap` exists. Unlike os.execute, spawn is not watched.
local function interrupted_project(signal)
  local user = User.new()
  user:write("limits.csv", "most\n1\n")
  user:write("case.lua", [[local spawn = require("dropbench.native.system").spawn
    local function observe(state)
      dropbench.read_csv "limits.csv"
      dropbench.reference "independent/star-states.csv"
      spawn { "sh", "-c", "rm trap && kill -]] .. (signal or "TERM") .. [[ $PPID" }
    end
    return dropbench.derive("wave.lua", { studies = { { run = function(t)
      t:finishes(t:run { cells = 4 })
      t:finishes(t:run({}, { at = { 0.05 }, observe = observe }))
    end } } })]])
  local result = project.shell(user, [[set -e
    mkdir -p work prefix/bin prefix/lib prefix/share/dropbench/reports && mv *.lua *.csv work
    cp "$P" prefix/bin/dropbench
    cp "$(ldd "$P" | awk '$1 ~ /^libm\.so/ { print $3 }')" prefix/lib
    cp -R "$SOURCE"/{lua,cases,reference} prefix/share/dropbench
    cp -R "$SOURCE"/reports/templates prefix/share/dropbench/reports
    export LD_LIBRARY_PATH=$PWD/prefix/lib
    cd work && touch trap && ../prefix/bin/dropbench verify case.lua threads=1 --out out]],
    { SOURCE = cli.source })
  tap.equal(result.status, 75, result.stderr)
  return user
end

-- Repeats the command after `change`, which may set `prefix` and the command's `words`.
local function repeated(user, change)
  local result = project.shell(user, [[prefix=$PWD/prefix words="case.lua threads=1 --out out"
    cd work; ]] .. change .. [[;
    LD_LIBRARY_PATH=$prefix/lib "$prefix/bin/dropbench" verify $words --json]])
  tap.equal(result.status, 0, result.stderr)
  local study = require("dropbench.base.json").decode(result.stdout).cases[1].studies[1]
  return study.runs, result.stderr, table.concat(study.notes, " ")
end

for name, change in pairs {
  ["other threads"] = 'words="case.lua threads=2 --out out"',
  ["another spelling"] = 'words="./case.lua --out out"',
  ["another working folder"] = 'cd ..; words="work/case.lua --out work/out"',
  ["a folder that has moved"] = "mv ../work ../moved",
  ["an installation that has moved"] = "mv ../prefix ../opt; prefix=$PWD/../opt",
  ["a libm that was touched"] = "touch -d tomorrow ../prefix/lib/*",
} do
  tap.test(name .. " costs no run and no step", function()
    local user = interrupted_project()
    local runs, said = repeated(user, change)
    tap.equal({ runs[1].reused, runs[2].resumed, runs[2].resumed_across }, { true, 1, nil }, said)
    tap.equal(runs[1].parameters.threads, runs[2].parameters.threads)
    tap.ok(not said:find "warning", said)
  end)
end

for cause, change in pairs {
  ["case.lua"] = "echo >> case.lua", ["wave.lua"] = "echo >> wave.lua",
  ["the executable"] = "echo >> $prefix/bin/dropbench", libm = "echo >> $prefix/lib/libm.so.6",
} do
  tap.test(("a change of %s is named, with what it costs"):format(cause), function()
    local runs, said = repeated(interrupted_project(), change)
    tap.equal({ runs[1].reused, runs[2].resumed }, {})
    tap.matches(said, "runs [%a ]* are computed again: " .. cause .. " has changed")
    tap.matches(said, "starts anew, and its %d+ steps are computed again: " .. cause
      .. " has changed. With %-%-resume%-anyway")
  end)
end

tap.test("--resume-anyway goes on under another build, and the results say so for good", function()
  local user = interrupted_project()
  local whole = user:json("run", "work/wave.lua", "snapshots=0.05")
  for _, change in ipairs { 'echo >> $prefix/bin/dropbench; words+=" --resume-anyway"', ":" } do
    local runs, _, notes = repeated(user, change)
    tap.equal({ runs[1].reused, runs[2].resumed, runs[2].digest }, { true, 1, whole.digest })
    tap.equal(runs[2].resumed_across[1].time, 0.05)
    tap.matches(notes, "2 of 2 runs began under another script or build: the executable has")
  end
  tap.equal(project.shell(user, "ls work/out/*.checkpoints").stdout, "")
  local runs = repeated(user, 'echo >> $prefix/bin/dropbench; words+=" --resume-anyway"')
  tap.equal({ runs[1].reused, runs[2].reused }, {}, "what has finished does not vouch for a build")
end)

tap.test("under another script it takes the checkpoint, and no finished run", function()
  for cause, change in pairs {
    ["its gamma1 is 4, not 3"] = "sed -i 's/gamma1 = 4/gamma1 = 3/' wave.lua",
    ["limits.csv has changed"] = "echo 2 >> limits.csv",
  } do
    local runs = repeated(interrupted_project(), change .. '; words+=" --resume-anyway"')
    tap.equal({ runs[1].reused or false, runs[2].resumed }, { cause:find "csv" ~= nil, 1 })
    tap.matches(runs[2].resumed_across[1].changes[1], cause)
  end
  User.new():refused("only one", "sweep", "wave.lua", "cells=4", "--fresh", "--resume-anyway")
end)

tap.test("a checkpoint serves another tier, and outlives a start anew that is stopped", function()
  tap.equal(repeated(interrupted_project(), 'words+=" --tier nightly"')[2].resumed, 1)
  local user = User.new()
  user:write("case.lua", [[local spawn = require("dropbench.native.system").spawn
    local function trap(now) spawn { "sh", "-c", "rm trap-$0 && kill -TERM $PPID", now.time } end
    return dropbench.derive("wave.lua", { studies = { { run = function(t)
      t:finishes(t:run({}, { at = { 0.02, 0.05 }, observe = trap }))
    end } } })]])
  tap.equal(project.shell(user, [[touch trap-0.05; dropbench verify case.lua
    echo >> case.lua; touch trap-0.02; dropbench verify case.lua]]).status, 75)
  local run = user:json("verify", "case.lua", "--resume-anyway").cases[1].studies[1].runs[1]
  tap.equal(run.resumed_across[1].time, 0.05)
end)

tap.test("a sweep's runs are reused on other threads, and stay one family", function()
  local user = User.new()
  user:json("sweep", "wave.lua", "cells=4,6", "threads=1")
  local found = user:json("sweep", "./wave.lua", "cells=4,6,8", "threads=2")
  tap.equal(util.map(found.runs, function(run) return run.reused or false end),
    { true, true, false })
  tap.equal(#found.families, 1)
end)

tap.test("SIGHUP leaves a checkpoint, and under nohup it does not stop the command", function()
  local user = interrupted_project "HUP"
  tap.equal(repeated(user, ":")[2].resumed, 1)
  tap.equal(project.shell(user, 'cd work; touch trap; nohup "$P" verify case.lua').status, 0)
  tap.ok(not user:has "work/trap")
end)

tap.done()
