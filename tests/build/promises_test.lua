-- What was written for a release, and what was stored with it, works with today's program. The
-- release comes from the git history, and is built for another vector width.
local User = require "cli.user"
local cli = require "support.cli"
local json = require "dropbench.base.json"
local project = require "store.project"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local RELEASE = "7e62e11"
local ROUND_OFF = 1e-12 -- between builds, in errors of a few steps on values near 1

if cli.spawn { "git", "-C", cli.source, "cat-file", "-e", RELEASE .. "^{commit}" }.status ~= 0 then
  tap.skip("release " .. RELEASE, "the git history does not have it")
  tap.done()
end

local tree = cli.tmpdir()
local built = cli.spawn { "bash", "-c", [[set -e
  git -C "$0" archive "$1" | tar -x
  autoreconf --install && mkdir build && cd build
  ../configure --enable-portable --without-mpi --disable-dependency-tracking CFLAGS=-O0
  make build-info.h && make dropbench]], cli.source, RELEASE,
  cwd = tree, env = { MAKEFLAGS = false, MAKELEVEL = false, CC = false } }
assert(built.status == 0, built.stderr)

local function released(user, status, ...)
  local result = cli.spawn { cwd = user.folder, tree .. "/build/dropbench", ... }
  tap.equal(result.status, status, result.stderr)
  return json.decode(result.stdout)
end

tap.test("its store and its results open whole, and take further entries", function()
  local user = project.new()
  local then_ = released(user, 0, "verify", "smooth.lua", "--out", "old", "--json")
  for _, source in ipairs { "old/store.sqlite", "old/results.json" } do
    local now = user:json("report", source, "--out", "drawn")
    tap.equal({ now.cases, now.summary }, { then_.cases, then_.summary }, source)
  end
  local _, result = user:json("verify", "smooth.lua", "--out", "old")
  tap.matches(result.stderr, "computed again: an earlier release made them")
  tap.equal(project.sql(user, "SELECT sum(finished) AS n FROM entries", "old/store.sqlite")[1].n, 2)
  tap.equal(user:run("history", "--out", "old").status, 0)
end)

tap.test("its baseline still judges", function()
  local user = project.new()
  released(user, 0, "verify", "smooth.lua")
  released(user, 0, "baseline", "--update", "smooth.lua")
  tap.equal(user:run("verify", "smooth.lua", "--require-baselines").status, 0)
  project.write(user, 0.25)
  local results, result = user:json("verify", "smooth.lua", "--require-baselines")
  tap.equal({ result.status, results.cases[1].studies[1].baseline }, { 1, "differs" })
end)

local function assert_as_unbroken(user, run)
  local whole = user:json("run", "wave.lua")
  tap.equal({ run.resumed, run.steps, run.resumed_across[1].step }, { 1, whole.steps, 1 })
  tap.near(run.errors.alpha1.L2, whole.errors.alpha1.L2, ROUND_OFF)
end

tap.test("the checkpoint of its run goes on, unless the initial data have changed", function()
  local user = User.new()
  released(user, 0, "run", "wave.lua", "max_steps=1", "--checkpoint", "c.h5")
  local script = user:read "wave.lua"
  user:write("wave.lua", (script:gsub("rho1 = 10", "rho1 = 11")))
  user:refused("its initial rho1", "run", "wave.lua", "--checkpoint", "c.h5")
  user:write("wave.lua", script)
  user:refused("its kapila is true, not false", "run", "wave.lua", "kapila=false",
    "--checkpoint", "c.h5")
  assert_as_unbroken(user, user:json("run", "wave.lua", "--checkpoint", "c.h5"))
end)

tap.test("that of its verify goes on when asked to", function()
  local user = User.new()
  user:write("case.lua", [[local spawn = require("dropbench.native.system").spawn
    local function trap() spawn { "sh", "-c", "rm trap && kill -TERM $PPID" } end
    return dropbench.derive("wave.lua", { studies = { { run = function(t)
      t:finishes(t:run({ interval = 1e-9 }, { at = { 0 }, observe = trap }))
    end } } })]])
  user:write("trap", "")
  released(user, 75, "verify", "case.lua")
  local results = user:json("verify", "case.lua", "--resume-anyway")
  assert_as_unbroken(user, results.cases[1].studies[1].runs[1])
end)

tap.test("its shipped cases pass their quick tier and baselines, and plan the nightly", function()
  local user = User.new()
  local scripts = {}
  for path in cli.spawn { "find", tree .. "/cases", "-name", "*.lua" }.stdout:gmatch "[^\n]+" do
    scripts[#scripts + 1] = path
  end
  tap.equal(#scripts, 12)
  local function verify(...)
    -- With no PATH there is no gnuplot, whose figures would take as long as the runs.
    local result = cli.run(util.extend({ cwd = user.folder, env = { PATH = "" }, "verify", "--json",
      ... }, scripts))
    tap.equal(result.status, 0, result.stderr)
    return json.decode(result.stdout)
  end
  local results = verify("threads=1", "--baselines", tree .. "/reference/baselines",
    "--require-baselines")
  tap.equal({ results.summary.fail, results.summary.pass }, { 0, 637 })
  tap.ok(#verify("--tier", "nightly", "--plan").studies > 0)
end)

tap.done()
