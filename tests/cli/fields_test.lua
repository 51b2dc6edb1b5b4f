-- The extra fields of a scripted model, from a case's flow to each output, on any number of ranks.
local User = require "cli.user"
local cli = require "support.cli"
local launch = require "ranks.launch"
local tap = require "support.tap"

local MODEL = cli.read(cli.source .. "/tests/bind/tracers.lua")

-- A stream along x carries a wave of phi and a constant r3.
local CASE = [[
return dropbench.case {
  title = "Tracers in a stream",
  parameters = { dim = 2, cells = 4, degree = 2, t_end = 0.05, model = "tracers.lua" },
  setup = function(p)
    return {
      domain = { lower = 0, upper = 1 },
      fluids = { gamma1 = 2, pi1 = 0, gamma2 = 1.4, pi2 = 0, sigma = 0 },
      solution = function(x, _, _, t)
        local wave = math.sin(2 * math.pi * (x - t))
        return { rho1 = 2, rho2 = 1, u = 1, p = 1, alpha1 = 0.5, phi = 2 + wave, r3 = -3, a3 = 0 }
      end,
    }
  end,
  studies = { { run = function(t)
    local run = t:run({ interval = 0.02 }, { observe = function(state)
      return { probe = state:probe({ 0.3, 0.6 }, "r3"), cut = state:cut "phi",
        field = state:field("phi", { samples = 8 }), names = state:variables().primitive }
    end })
    local seen = run.observations[1]
    local function exactly(value) return { near = value, within = 1e-12, reason = "Round-off." } end
    local gaps = {}
    for k, value in ipairs(seen.cut.values) do gaps[k] = math.abs(value - seen.cut.exact[k]) end
    t:check("names", table.concat(seen.names, " "):find("c a1 a2 clock phi psi3 r3$") ~= nil)
    t:expect("probe", seen.probe, exactly(-3))
    t:expect("total", run:history "total_phi", exactly(2))
    t:expect("least", run:history "min_r3", exactly(-3))
    t:expect("cut", gaps, { below = 0.1, reason = "A parabola over a quarter of a wave." })
    t:check("field", seen.field.values[3] > 2.8 and seen.field.values[7] < 1.2)
    t:plot_cuts({ seen.cut })
    t:plot_fields({ seen.field })
    t:plot_series({ run }, "max_phi")
  end } },
}]]

local function new_user()
  local user = User.new()
  user:write("tracers.lua", MODEL)
  user:write("case.lua", CASE)
  return user
end

tap.test("a study probes, cuts, draws and pins them, and has their series", function()
  local user = new_user()
  local result = user:run("verify", "case.lua", "--out", "out")
  tap.equal(result.status, 0, result.stdout .. result.stderr)
  tap.matches(user:read "out/results.json", "L1 error of r3")
end)

tap.test("a snapshot has those that the run stores, and scoring passes them over", function()
  local user = new_user()
  user:json("run", "case.lua", "snapshots=0", "--out", "out")
  local bytes = user:read "out/snapshot-final.hdf"
  tap.ok(bytes:find("\0clock\0", 1, true) and not bytes:find("\0r1\0", 1, true))
  local scored = user:run("score", "case.lua", "out/snapshot-final.hdf", "t=0.05")
  tap.equal(scored.status, 0, scored.stderr)
end)

tap.test("a manufactured flow has them too, in the same places", function()
  local user = new_user()
  user:write("made.lua", [[return dropbench.derive("manufactured", { studies = { { run = function(t)
    local cut = t:run({ model = "tracers.lua", dim = 2, cells = 6, t_end = 0 },
      { observe = function(state) return state:cut("r3", { samples = 7 }) end }).observations[1]
    local gaps = {}
    for k, value in ipairs(cut.values) do gaps[k] = math.abs(value - cut.exact[k]) end
    local swing = dropbench.max(cut.exact) - dropbench.min(cut.exact)
    t:expect("gap", dropbench.max(gaps) / swing, { below = 0.05, reason = "Cubics on 6 cells." })
  end } } })]])
  local result = user:run("verify", "made.lua")
  tap.equal(result.status, 0, result.stdout .. result.stderr)
end)

tap.test("a checkpoint tells of another initial field, and of other fields", function()
  local user = new_user()
  user:json("run", "case.lua", "max_steps=2", "--checkpoint", "run.h5")
  user:write("case.lua", (CASE:gsub("r3 = %-3", "r3 = -4")))
  user:refused("its initial r3", "run", "case.lua", "--checkpoint", "run.h5")
  user:write("case.lua", CASE)
  user:write("tracers.lua", (MODEL:gsub("clock", "cloak")))
  for _, flag in ipairs { "--json", "--resume-anyway" } do
    user:refused("extra fields are [^\n]*clock[^\n]*not [^\n]*cloak", "run", "case.lua",
      "--checkpoint", "run.h5", flag)
  end
end)

if launch.available then
  tap.test("two ranks give the state and the errors of one, with a field on a boundary", function()
    local user = new_user()
    user:write("case.lua", (CASE:gsub("      domain", [[
      boundaries = { { "periodic", "periodic" },
        { "wall", { rho1 = 2, rho2 = 1, u = 1, p = 1, alpha1 = 0.5, phi = 5 } } },
      domain]])))
    local alone = user:json("run", "case.lua")
    local result = launch.run(2, user.folder, "run", "case.lua", "threads=1", "--json")
    local shared = require("dropbench.base.json").decode(result.stdout)
    tap.equal({ shared.ranks, shared.digest, shared.errors }, { 2, alone.digest, alone.errors })
  end)
else
  tap.skip("two ranks give the state and the errors of one", "no MPI")
end

tap.done()
