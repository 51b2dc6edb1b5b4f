-- Launchers that do not join their processes, and the cores of an allocation.
local User = require "cli.user"
local cli = require "support.cli"
local faults = require "cluster.faults"
local json = require "dropbench.base.json"
local launch = require "ranks.launch"
local system = require "dropbench.native.system"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()
user:write("threads.lua", 'print(require("dropbench.native.system").machine().threads)')

local function run(env, ...)
  return cli.run { cwd = user.folder, env = util.merged(launch.ENVIRONMENT, env), ... }
end

-- Two tasks of a shell script, in which $0 is the program and $rank the task's number.
local function tasks(script, env)
  return cli.spawn { "mpirun", "-n", "2", "--bind-to", "none", "bash", "-c",
    "rank=$OMPI_COMM_WORLD_RANK; " .. script, cli.program, cwd = user.folder,
    env = util.merged(launch.ENVIRONMENT, util.merged({ OMP_NUM_THREADS = false }, env)) }
end

local function test(name, body)
  if launch.available then tap.test(name, body) else tap.skip(name, "no MPI") end
end

tap.test("a task of srun without MPI runs alone, and says so", function()
  local srun = { SLURM_STEP_NUM_TASKS = "2", SLURM_PROCID = "1" }
  local result = run(srun, "run", "wave.lua", "--json")
  tap.equal({ result.status, json.decode(result.stdout).ranks }, { 0, 1 })
  tap.matches(result.stderr, "one of 2 processes.*srun %-%-mpi=pmix.*DROPBENCH_MPI=0")
  for _, quiet in ipairs {
    { DROPBENCH_MPI = "0" }, { SLURM_STEP_NUM_TASKS = "1" }, { OMPI_COMM_WORLD_SIZE = "1" },
  } do
    tap.equal(run(util.merged(srun, quiet), "run", "wave.lua").stderr, "")
  end
end)

test("so does a process of another MPI's launcher", function()
  local result = run({ PMI_SIZE = "2", PMI_RANK = "0" }, "run", "wave.lua", "--json")
  tap.equal({ result.status, json.decode(result.stdout).ranks }, { 0, 1 })
  tap.matches(result.stderr, "one of 2 processes.*launcher of the MPI that dropbench was built")
end)

test("DROPBENCH_MPI=1 joins the processes of an unknown launcher", function()
  local result = tasks('unset OMPI_COMM_WORLD_SIZE; "$0" run wave.lua --json',
    { DROPBENCH_MPI = "1" })
  tap.equal({ json.decode(result.stdout).ranks, result.stderr }, { 2, "" })
end)

test("one task may ask for the version or for help, before all run together", function()
  local result = tasks [[((rank == 0)) || { "$0" --version && "$0" run -h; } > asked
    "$0" run wave.lua --json]]
  tap.equal(result.status, 0, result.stderr)
  tap.equal(json.decode(result.stdout).ranks, 2)
  tap.matches(user:read "asked", "^dropbench %d.*Usage: dropbench run")
end)

test("a process that waits long for the others says so, and goes on when they come", function()
  -- SIGALRM, bit 13 of the caught signals, cuts the half minute short.
  local result = tasks [[if ((rank == 0)); then
      "$0" run wave.lua --json 2> waiting &
      until (((0x$(awk '/SigCgt/ { print $2 }' /proc/$!/status) >> 13) & 1)); do sleep 0.02; done
      kill -s ALRM $!; wait $!
    else
      until [ -s waiting ]; do sleep 0.02; done; "$0" run wave.lua --json
    fi]]
  tap.matches(user:read "waiting", "still waiting.*DROPBENCH_MPI=0")
  tap.equal(json.decode(result.stdout).ranks, 2)
end)

test("ranks divide the cores that they may use, not the node's", function()
  local env = faults { NODE_CORES = "1024" }
  env.PRELOAD, env.LD_PRELOAD = env.LD_PRELOAD, nil
  tap.equal(tonumber(tasks('LD_PRELOAD=$PRELOAD "$0" lua threads.lua', env).stdout),
    math.max(1, system.machine().cores // 2))
end)

tap.test("threads keep within an allocation that Slurm does not enforce", function()
  local function threads(given)
    return run({ SLURM_CPUS_ON_NODE = "1", OMP_NUM_THREADS = given }, "lua", "threads.lua").stdout
  end
  tap.equal({ threads(false), threads "3" }, { "1\n", "3\n" })
end)

tap.done()
