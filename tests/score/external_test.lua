-- Another program as a study's solver.
local User = require "cli.user"
local cli = require "support.cli"
local lfs = require "lfs"
local tap = require "support.tap"

local user = User.new()
lfs.mkdir(user:path "scratch")
lfs.mkdir(user:path "study")

-- A case whose solver `theirs` runs a shell script, with $1 the start and $2 the result.
local function case(script, more)
  user:write("study/solve.sh", "#!/bin/sh\n" .. script .. "\n")
  cli.spawn { "chmod", "+x", user:path "study/solve.sh" }
  user:write("study/case.lua", ([[return dropbench.derive("droplet-convergence", {
    parameters = { t_end = 0.01, cells = 6, solver = "theirs" },
    solvers = { theirs = { timeout = 20, command = function(p, job)
      return { "./solve.sh", job.start, job.result, p.t_end, "a b; $(touch hit)", job.flow }
    end, %s } } })]]):format(more or ""))
  return "study/case.lua"
end

local function run(...)
  local result = cli.run { cwd = user.folder, env = { TMPDIR = user:path "scratch" }, ... }
  return require("dropbench.base.json").decode(result.stdout), result
end

local function scratch() return cli.spawn({ "ls", user:path "scratch" }).stdout end

local function has_ended(pid_file)
  local stat <close> = io.open("/proc/" .. user:read(pid_file):match "%d+" .. "/stat")
  return not stat or stat:read("a"):find "%) Z" ~= nil
end

tap.test("a sweep runs both solvers, and plots their errors against CPU time", function()
  local script = case 'printf "%s\\n" "$@" >arguments; cp "$1" "$2"; grep -q flow=droplet "$5"'
  local swept, result = run("sweep", script, "solver=dropbench,theirs", "cells=8,12", "--json",
    "--out", "swept")
  tap.equal({ result.status, result.stderr }, { 0, "" })
  tap.equal({ swept.families[1].label, swept.families[2].label }, { "P3P3", "theirs" })
  tap.matches(user:read "study/arguments", "result.csv\n0.01\na b; %$%(touch hit%)\n")
  tap.equal({ user:has "study/hit", scratch() }, { false, "" })
  -- It has not moved: the error is t |u·∇α1|, which peaks at 0.01 × 3√2 × 0.98/(0.3√π).
  tap.near(swept.runs[4].errors.alpha1.Linf, 0.078, 0.01)
  local curves
  for _, figure in ipairs(user:read_json("swept/results.json").cases[1].studies[1].figures) do
    curves = figure.id == "cost-alpha1-L2" and figure.series or curves
  end
  for i, family in ipairs { "P3P3", "theirs" } do
    local last = swept.runs[2 * i]
    tap.ok(last.cpu_seconds > 0)
    tap.equal({ curves[i].label, curves[i].x[2], curves[i].y[2] },
      { family, last.cpu_seconds, last.errors.alpha1.L2 })
  end

  case "exit 3" -- the case script is the same, but the run must not come from the store
  swept, result = run("sweep", script, "solver=dropbench,theirs", "cells=8,12", "--json",
    "--out", "swept")
  tap.equal({ result.status, swept.runs[2].status, swept.runs[4].status },
    { 1, "finished", "breakdown" })
end)

tap.test("CPU time counts the children's work, and not their waiting", function()
  local record = run("run", case [[
    sleep 0.6; (ulimit -t 1; while :; do :; done); cp "$1" "$2"]], "--json")
  tap.ok(record.cpu_seconds > 0.9 and record.cpu_seconds < record.step_seconds - 0.5)
end)

tap.test("a failure is a breakdown that names its cause, and its files are kept", function()
  for script, cause in pairs {
    ["echo no licence >&2; exit 3"] = "theirs ended with status 3, saying 'no licence'",
    ["kill -TERM $$"] = "was ended by signal 15", ["true"] = "wrote no .*result.csv",
    ['sed 5d "$1" >"$2"'] = "result.csv:5: the cell at .* is missing",
  } do
    local record, result = run("run", case(script), "--json")
    tap.equal({ result.status, record.status, record.errors }, { 1, "breakdown" })
    tap.matches(record.breakdown.cause, cause)
    tap.ok(lfs.attributes(record.external.folder .. "/output.log"))
  end
  local _, result = run("run", case "exit 3", "--out", "one")
  tap.equal({ result.status, result.stderr }, { 1, "" })
  tap.matches(result.stdout, "broke down: theirs ended.*of CPU time")
end)

local LINGERING = [[trap "" TERM; setsid sleep 60 & echo $! >escaped
  sleep 60 & echo $! >child; wait]]

tap.test("a time-out ends the command and all its children, even in another session", function()
  local record = run("run", case(LINGERING, "timeout = 1"), "--json")
  tap.matches(record.breakdown.cause, "ran past its time%-out of 1 s")
  tap.ok(has_ended "study/child" and has_ended "study/escaped")
end)

tap.test("so does a signal to dropbench, even one that it cannot catch", function()
  for signal, status in pairs { TERM = 75, KILL = 137 } do
    os.remove(user:path "study/child")
    local result = cli.spawn { "sh", "-c", [["$0" sweep "$1" cells=6 --out stopped &
      for _ in $(seq 400); do [ -s study/child ] && break; sleep 0.05; done
      kill -$2 $!; wait $!; status=$?
      for _ in $(seq 400); do [ -d /proc/$(cat study/escaped) ] || break; sleep 0.05; done
      exit $status]], cli.program, case(LINGERING), signal,
      cwd = user.folder, env = { TMPDIR = user:path "scratch" } }
    tap.equal(result.status, status, result.stderr)
    tap.ok(has_ended "study/child" and has_ended "study/escaped", signal)
  end
end)

tap.test("a study checks another solver's order, with its own names and HDF5", function()
  user:write("order.lua", [[return dropbench.derive("wave.lua", {
    solvers = { copy = { timeout = 20, format = "hdf5", averages = true, variables = { "c" },
      columns = { alpha1 = "c" },
        command = function(_, job) return { "cp", job.start, job.result } end } },
    studies = { { run = function(t)
      t:order(t:sweep { solver = "copy", cells = { 8, 16 }, t_end = 0 }, "alpha1", "L2",
        { at_least = 1 })
    end } } })]])
  local result = user:run("verify", "order.lua")
  tap.equal(result.status, 1)
  tap.matches(result.stdout, "not ok 1 [^\n]*copy: order of α1 in L2: [-%d]")
end)

tap.test("a faulty definition is bad input", function()
  user:refused("did you mean 'timeout'", "run", case("", "timeuot = 1"))
  user:refused("positive number of seconds", "run", case("", "timeout = 0"))
  user:refused("must return a list", "run", case("", 'command = function() return "a.out x" end'))
  user:refused("item 2 of the command", "run",
    case("", "command = function() return { 1, nil, 3 } end"))
  user:refused("cannot run no%-such%-solver", "run",
    case("", 'command = function() return { "no-such-solver" } end'))
  user:refused("did you mean 'theirs'", "run", case "", "solver=thiers")
end)

tap.done()
