-- Threads that are bound to cores, and threads on a busy machine.
local User = require "cli.user"
local cli = require "support.cli"
local faults = require "cluster.faults"
local json = require "dropbench.base.json"
local launch = require "ranks.launch"
local system = require "dropbench.native.system"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()
local SEVERAL_CORES = system.machine().cores > 1

local function test(name, possible, obstacle, body)
  if possible then tap.test(name, body) else tap.skip(name, obstacle) end
end

local function cores_in(status) return status:match "Cpus_allowed_list:%s*(%S+)" end

test("a program that we start is not bound to our first core", SEVERAL_CORES, "one core", function()
  user:write("start.lua", [[os.execute "cat /proc/self/status > shell"
    io.write(require("dropbench.native.system").spawn { "cat", "/proc/self/status" }.stdout)]])
  local result = cli.run { "lua", "start.lua", cwd = user.folder, env = { OMP_PROC_BIND = "true" } }
  local all = cores_in(cli.read "/proc/self/status")
  tap.equal({ cores_in(result.stdout), cores_in(user:read "shell") }, { all, all })
end)

test("bound jobs have their own cores, for all their threads", SEVERAL_CORES, "one core", function()
  user:derive("jobs.lua", [[studies = (function()
    local function run(t)
      t:run { cells = 64, threads = 2, max_steps = 2 }
      local lists = io.popen "grep -h Cpus_allowed_list /proc/$PPID/task/*/status | sort -u"
      t:check((lists:read("a"):gsub("%s", " ")), true)
    end
    return { { run = run }, { run = run } } end)()]])
  local result = cli.run { "verify", "jobs.lua", "--jobs", "2", "--json", cwd = user.folder,
    env = { OMP_PROC_BIND = "true" } }
  local lists = util.map(json.decode(result.stdout).cases[1].studies, function(study)
    return (assert(study.checks[1].name:match "^Cpus_allowed_list: (%S+) $", study.checks[1].name))
  end)
  tap.ok(lists[1] ~= lists[2], lists[1])
end)

test("so have bound ranks", SEVERAL_CORES and launch.available, "one core, or no MPI", function()
  user:derive("ranks.lua", [[setup = function(_, setup)
    os.execute("cat /proc/self/status > rank" .. require("dropbench.native.world").rank)
    return setup
  end]])
  cli.spawn { "mpirun", "-n", "2", "--bind-to", "none", cli.program, "run", "ranks.lua",
    cwd = user.folder, env = util.merged(launch.ENVIRONMENT, { OMP_PROC_BIND = "true" }) }
  tap.ok(cores_in(user:read "rank0") ~= cores_in(user:read "rank1"))
end)

test("late threads are left out, unless the user says how they wait, and the result is the same",
  not system.build().compiler:find "clang", "the delay is put into GCC's runtime", function()
  local STEPS = 100
  local function shared_loops(env)
    user:write("tally", "")
    local result = cli.run { "run", "wave.lua", "cells=64", "t_end=1", "max_steps=" .. STEPS,
      "threads=2", "--json", cwd = user.folder,
      env = faults(util.merged({ LATE_THREADS = "tally", OMP_WAIT_POLICY = false }, env)) }
    return #user:read "tally", json.decode(result.stdout).digest
  end
  local by_default, digest = shared_loops {}
  tap.ok(by_default > 0 and by_default < STEPS / 2, by_default)
  for _, env in ipairs { { OMP_WAIT_POLICY = "passive" }, { GOMP_SPINCOUNT = "100" } } do
    local count, same = shared_loops(env)
    tap.equal({ count >= 2 * STEPS, same }, { true, digest })
  end
end)

tap.done()
