-- The commands under mpirun, and what happens when a rank fails.
local User = require "cli.user"
local cli = require "support.cli"
local json = require "dropbench.base.json"
local launch = require "ranks.launch"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()
user:write("rough.lua", cli.read(cli.source .. "/tests/ranks/rough.lua"))

local function on(ranks, ...) return launch.run(ranks, user.folder, ...) end

local function test(name, body)
  if launch.available then tap.test(name, body) else tap.skip(name, "no MPI") end
end

tap.test("a serial run starts no MPI runtime", function()
  local result = cli.run { "run", "wave.lua", cwd = user.folder,
    env = { OMPI_MCA_pml = "none-such", OMPI_COMM_WORLD_SIZE = "1" } }
  tap.equal({ result.status, result.stderr }, { 0, "" })
end)

tap.test("DROPBENCH_MPI=0 lets a launched process run on its own", function()
  local result = cli.run { "run", "wave.lua", "--json", cwd = user.folder,
    env = { DROPBENCH_MPI = "0", OMPI_COMM_WORLD_SIZE = "4" } }
  tap.equal(json.decode(result.stdout).ranks, 1)
end)

test("three ranks write the serial run's files, once", function()
  local words = { "run", "rough.lua", "limiter=tvd", "degree=2", "t_end=0.01", "--json", "--out" }
  local runs = {}
  for _, ranks in ipairs { 1, 3 } do
    words[8] = "out" .. ranks
    runs[ranks] = assert(json.decode(on(ranks, table.unpack(words)).stdout))
  end
  tap.equal({ runs[3].ranks, runs[3].digest }, { 3, runs[1].digest })
  tap.ok(runs[3].bytes_per_step > 0 and not runs[1].bytes_per_step)
  for _, name in ipairs { "series.csv", "cut-final.csv", "snapshot-final.hdf" } do
    tap.ok(user:read("out3/" .. name) == user:read("out1/" .. name), name)
  end
end)

test("the bytes of an unlimited step are the traces of two layers for each rank", function()
  local run = json.decode(on(2, "run", "rough.lua", "flow=smooth", "max_steps=2", "--json").stdout)
  local cells, points, states_and_fluxes = 5, 4, 2 * 9
  tap.equal(run.bytes_per_step, 2 * 2 * cells * points * states_and_fluxes * 8)
end)

test("verify prints one TAP stream, and exits as it does alone", function()
  local case = user:study [[
    local run = t:run { cells = 7 }
    t:expect("ranks", run.ranks, { at_least = 2 })
    t:expect("fails", run:error("alpha1", "L1"), { at_most = 0 })]]
  local result = on(2, "verify", case, "--out", "verified")
  tap.equal(result.status, 1)
  tap.equal(select(2, result.stdout:gsub("TAP version", "")), 1)
  tap.matches(result.stdout, "\nok 1 [^\n]*ranks.*\nnot ok 2 ")
end)

test("a verify that is stopped on three ranks resumes on two, and is then reused on one", function()
  user:write("stopped.lua", [[
    local system = require "dropbench.native.system"
    local function observe(state)
      if system.machine().ranks == 3 then system.spawn { "sh", "-c", "kill -s USR1 $PPID" } end
      return state:probe({ 0.9 }, "alpha1")
    end
    return dropbench.derive("wave.lua", { studies = { { run = function(t)
      local run = t:run({ snapshots = { 0, 0.05 }, threads = 1 }, { observe = observe })
      t:check(run.digest .. " " .. table.concat(run.observations, " "), true)
    end } } })]])
  local function study(ranks, folder)
    local result = on(ranks, "verify", "stopped.lua", "--json", "--out", folder)
    return assert(json.decode(result.stdout), result.stderr).cases[1].studies[1]
  end
  local stopped = on(3, "verify", "stopped.lua", "--out", "turns")
  tap.equal(stopped.status, 75, stopped.stderr)
  local resumed, reused, unbroken = study(2, "turns"), study(1, "turns"), study(1, "at-once")
  tap.equal({ resumed.runs[1].resumed, resumed.runs[1].ranks, reused.runs[1].reused },
    { 1, 2, true })
  tap.equal({ resumed.checks[1].name, reused.checks[1].name },
    { unbroken.checks[1].name, unbroken.checks[1].name })
  tap.equal(cli.spawn { "find", user:path "turns", "-name", "*.h5*" }.stdout, "")
end)

test("no rank holds the whole field", function()
  user:write("large.lua", [[
    local function peak()
      return tonumber(io.open("/proc/self/status"):read("a"):match("VmHWM:%s*(%d+)"))
    end
    local before = peak()
    return dropbench.case {
      parameters = { cells = "32x900", degree = 3, max_steps = 1 },
      setup = function() return { domain = { lower = -3, upper = 3 },
        fluids = { gamma1 = 4, pi1 = 2, gamma2 = 1.4, pi2 = 0, sigma = 1 },
        initial = dropbench.exact.droplet { dim = 2, radius = 1, k_eps = 0.3, sigma = 1, p_atm = 1,
          alpha_min = 0.01, alpha_max = 0.99, rho1 = 10, rho2 = 1 } } end,
      measure = function() return { growth = peak() - before } end,
    }]])
  -- AddressSanitizer holds freed blocks back, and they would count as ours.
  local env = util.merged(launch.ENVIRONMENT)
  for _, name in ipairs { "ASAN_OPTIONS", "OMPI_MCA_mca_base_env_list" } do
    local value = os.getenv(name)
    env[name] = value and value:gsub("log_path=", "quarantine_size_mb=0:%0") or nil
  end
  local function growth(ranks)
    local result = cli.spawn(util.extend(util.merged(launch.command(ranks),
      { cwd = user.folder, env = env }),
      { "run", "large.lua", "--json", "--checkpoint", ranks .. ".h5" }))
    return assert(json.decode(result.stdout), result.stderr).growth
  end
  -- Rank 0 does the output, so it is the one at risk. A third, and the buffers of the files.
  tap.ok(growth(3) < 0.5 * growth(1))
end)

test("bad data on the last rank alone give the serial message and status", function()
  local alone, shared = on(1, "run", "rough.lua", "flow=spoilt"), on(3, "run", "rough.lua",
    "flow=spoilt")
  tap.matches(alone.stderr, "^dropbench: the initial data at ")
  tap.equal({ shared.status, shared.stderr:match "[^\n]*\n" }, { 2, alone.stderr })
end)

-- A case that does something on rank 1 only, as it is loaded or as its errors are measured.
local function saboteur(on_load, on_errors)
  return user:write("saboteur.lua", ([[
    local other = require("dropbench.native.world").rank == 1
    if other then %s end
    return dropbench.case { parameters = { dim = 1, t_end = 0.01 }, setup = function() return {
      domain = { lower = 0, upper = 1 }, fluids = { gamma1 = 4, pi1 = 2, gamma2 = 1.4, pi2 = 0 },
      solution = function(_, _, _, t)
        if other and t > 0 and not debug.traceback():find "probe" then %s end
        return { rho1 = 1, rho2 = 1, p = 1, alpha1 = 0.5 }
      end } end }]]):format(on_load, on_errors))
end

test("a script that fails on one rank ends all, with its message", function()
  local result = on(3, "run", saboteur('error("no such mount")', ""))
  tap.equal(result.status, 2)
  tap.matches(result.stderr, "on rank 1: .*saboteur.lua:2: no such mount")
  result = on(2, "run", saboteur("", 'error("lost")'))
  tap.equal(result.status, 2)
  tap.matches(result.stderr, "saboteur.lua:6: lost")
end)

test("a rank that exits in the middle of a shared call ends all", function()
  tap.equal(on(2, "run", saboteur("", "os.exit(9)")).status, 9)
end)

test("so does rank 0, and one that fails where the others cannot know", function()
  saboteur("", "os.exit(3)")
  user:write("first.lua", (user:read("saboteur.lua"):gsub("rank == 1", "rank == 0")))
  tap.equal(on(2, "run", "first.lua").status, 3)
  local result = on(2, "run", saboteur('debug.getregistry()["dropbench.solver"].digest = nil', ""))
  tap.equal(result.status, 70)
  tap.matches(result.stderr, "rank 1 alone has failed")
end)

test("a set-up that the other ranks cannot repeat, even in one cell, is run by rank 0", function()
  user:write("stateful.lua", [[
    local p, unused = 1, 1
    local function initial(x)
      return { rho1 = 1, rho2 = 1, p = x // 0.001 == 900 and p or unused ^ 0, alpha1 = 0.5 }
    end
    return dropbench.case { parameters = { dim = 1, cells = 1000, t_end = 0 },
      setup = function() return { initial = initial,
        domain = { lower = 0, upper = 1 }, fluids = { gamma1 = 4, pi1 = 2, gamma2 = 1.4, pi2 = 0 },
      } end,
      studies = { { run = function(t)
        unused = 2
        t:expect("ranks", t:run().ranks, { at_least = 2 })
        p = 2
        local run = t:run({}, { observe = function(state) return state:probe({ 0.9005 }, "p") end })
        t:expect("p", run.observations[1], { near = 2, within = 1e-12 })
      end } } }]])
  local result = on(2, "verify", "stateful.lua", "--out", "stateful")
  tap.equal(result.status, 0, result.stdout)
  tap.matches(result.stderr, "rank 1 finds another initial p .* alone")
end)

test("processes with different arguments each run their own command", function()
  local result = cli.spawn { "mpirun", "-n", "2", "sh", "-c",
    [[exec "$0" run wave.lua --checkpoint "farm$OMPI_COMM_WORLD_RANK.h5"]], cli.program,
    cwd = user.folder, env = launch.ENVIRONMENT }
  tap.ok(result.status == 0 and user:has "farm0.h5" and user:has "farm1.h5", result.stderr)
end)

test("--version and bad usage end all ranks", function()
  local result = on(2, "--version")
  tap.equal({ result.status, result.stdout }, { 0, on(1, "--version").stdout:rep(2) })
  tap.equal(on(2, "run", "no-such-case").status, 2)
end)

tap.done()
