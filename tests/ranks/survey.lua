-- dropbench lua survey.lua FOLDER [EARLIER]
-- Makes many small runs and prints all that they measure. Of each it makes the `head`, three steps
-- whose checkpoint stays in FOLDER, and the `whole`: unbroken, or from the checkpoint in EARLIER.
local catalogue = require "dropbench.case.catalogue"
local cli = require "support.cli"
local digest = require "dropbench.base.digest"
local json = require "dropbench.base.json"
local parameters = require "dropbench.problem.parameters"
local restart = require "dropbench.run.restart"
local simulation = require "dropbench.execute.simulation"
local sweep = require "dropbench.execute.sweep"
local util = require "dropbench.base.util"

local folder, earlier = ...
_G.arg = nil -- the flows can reach it, and it differs between the two sittings of a run
local policy = restart.policy {}

local SCHEMES = {
  { degree = 0, limiter = "weno" }, -- reads cells five layers away
  { degree = 1, limiter = "weno", predictor = "conservative", flux = "rusanov" },
  { degree = 2, limiter = "weno", dmp_variables = "primitive", model = "glm" },
  { degree = 2, limiter = "tvd", threads = 2 },
  { scheme = "tvd" },
  { scheme = "weno", degree = 2 },
}

local jobs = {}
local function add(case, ...) table.insert(jobs, { case, util.merged({ max_steps = 7 }, ...) }) end

local rough = catalogue.load(cli.source .. "/tests/ranks/rough.lua")
local manufactured = catalogue.load "manufactured"
for dim, ends in ipairs { "open", "walls", "periodic" } do
  add(rough, { dim = dim, ends = ends, flow = "smooth", degree = 2 })
  for _, scheme in ipairs(SCHEMES) do add(rough, scheme, { ends = ends }) end
end
for _, scheme in ipairs(SCHEMES) do
  add(rough, scheme, { dim = 1, ends = "open" })
  add(rough, scheme, { flow = "torn", max_steps = 12 })
end
for _, scheme in ipairs { SCHEMES[4], SCHEMES[5] } do
  add(manufactured, scheme, { dim = 2, cells = "2x5", t_end = 1 })
  add(rough, scheme, { cells = "4x2" }) -- fewer layers than ranks
  add(rough, scheme, { cells = "4x3" })
  add(rough, scheme, { flow = "torn", max_steps = 12, fallback = false })
end
add(rough, SCHEMES[4], { dim = 1, cells = 40, dmp_range = 0, dmp_relative = 0 })
for _, k in ipairs { 3, 6 } do add(rough, SCHEMES[k], { alpha_bound = 0.2 }) end
for _, k in ipairs { 3, 6 } do add(rough, SCHEMES[k], { flow = "torn", fallback_tvd = true }) end
add(rough, SCHEMES[5], { dim = 3, ends = "open" })
add(rough, { dim = 3, ends = "walls", degree = 1, limiter = "tvd", cells = "2x2x4" })
add(rough, { flow = "smooth", cfl = 20, t_end = 100, max_steps = 50 })

local function foreign_flow(x) return { rho1 = 1, rho2 = 1, p = 1 + x, alpha1 = 0.5 } end

local function observe(state)
  local diagonal = { from = { 0, 0, 0 }, to = { 1, 1, 1 }, samples = 23 }
  local seen = { cut = state:cut("density_gradient", diagonal).values }
  if state.time > 0 then
    state:write_snapshot(folder .. "/snapshot.hdf")
    seen.snapshot = digest.of(cli.read(folder .. "/snapshot.hdf"))
    seen.errors = state.dim == 1 and state:errors(foreign_flow).p
  end
  return seen
end

local function solve(case, given, path)
  local problem = sweep.runner(case):prepare({ given })[1]
  problem.interval, problem.snapshots = given.flow == "torn" and 1e-4 or 0.01, { 0 }
  local result = simulation.execute(problem, { observe = observe, memory = {} }, "",
    path and { policy = policy, path = path, keep = true })
  for _, name in ipairs { "seconds", "step_seconds", "cpu_seconds", "threads", "bytes_per_step" } do
    result[name] = nil
  end
  return util.merged(result)
end

local results = {}
for k, job in ipairs(jobs) do
  local case, given = table.unpack(job)
  local name = ("/%d.h5"):format(k)
  results[k] = {
    label = case.name .. " " .. parameters.text(given),
    head = solve(case, util.merged(given, { max_steps = 3 }), folder .. name),
    whole = solve(case, given, earlier and earlier .. name),
  }
end
print(json.encode(results))
