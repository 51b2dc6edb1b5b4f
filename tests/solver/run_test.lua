-- The time loop, the limiter's states, breakdown and bad input.
local fixtures = require "solver.fixtures"
local native = require "dropbench.native.solver"
local tap = require "support.tap"

local function stream() return { rho1 = 1, rho2 = 1, u = 0.5, v = -2, p = 1, alpha1 = 0.5 } end
local GAS = { gamma1 = 1.4, pi1 = 0, initial = stream }

tap.test("the step follows the paper's rule, with the finest spacing and fastest axis", function()
  for degree, k in pairs { [0] = 1, 0.33, 0.17, 0.10, 0.069, 0.045, 0.038, 0.03, 0.02, 0.01 } do
    local solver = fixtures.new(2, GAS, { degree = degree, cfl = 0.7 })
    tap.near(solver:status().dt, 0.7 * k / 11 / (2 * (2 + math.sqrt(1.4))), 1e-12)
  end
  tap.near(fixtures.new(2, GAS, { scheme = "weno", model = "glm", ch = 8 }):status().dt,
    0.9 / 11 / (2 * (2 + 8)), 1e-12)
  tap.near(fixtures.new(2, GAS, { model = "glm", kappa = 1e6 }):status().dt, 0.9e-6, 1e-18)
end)

tap.test("a run lands on its time exactly, and never by a longer step", function()
  local solver = fixtures.new(2, GAS, { t_start = -0.001 })
  local target = -0.001 + 7.01 * solver:status().dt
  tap.equal(solver:advance { time = target }, "time")
  tap.equal(solver:status().time, target)
  tap.equal(solver:status().steps, 8)
  tap.fails(function() solver:advance { time = -1 } end, "cannot advance")
end)

tap.test("pauses change no step", function()
  local options = { limiter = "tvd", initial = fixtures.blast }
  local straight, paused = fixtures.new(2, options), fixtures.new(2, options)
  straight:advance { time = 0.02 }
  tap.equal(paused:advance { time = 0.02, pause = 0.005 }, "pause")
  tap.equal(paused:advance { time = 0.02, seconds = 0 }, "seconds")
  tap.equal(paused:advance { time = 0.02, max_steps = paused:status().steps + 2 }, "steps")
  paused:advance { time = 0.02 }
  tap.equal(paused:digest(), straight:digest())
end)

tap.test("a breakdown has its time, place and cause, and keeps the last physical state", function()
  local solver = fixtures.new(1, { initial = function(x)
    return { rho1 = 1, rho2 = 1, p = x < 19 / 27 and x > 18 / 27 and 1000 or 0.01, alpha1 = 0.5 }
  end })
  tap.equal(solver:advance { time = 1 }, "breakdown")
  local status = solver:status()
  tap.ok(status.breakdown.time > status.time and status.breakdown.time < 0.01)
  tap.near(status.breakdown.position[1], 18.5 / 27, 2.5 / 27)
  tap.matches(status.breakdown.cause, "%a+ is")
  tap.ok(solver:integrals().minimum.p > 0)
  tap.equal(solver:advance { time = 1 }, "breakdown")
end)

tap.test("every scheme breaks down, and none hangs, far above its stable step", function()
  for _, options in ipairs(fixtures.SCHEMES) do
    local solver = fixtures.new(2, options, { cfl = 40, initial = fixtures.blast })
    tap.equal(solver:advance { time = 100, max_steps = 1000 }, "breakdown", fixtures.label(options))
    tap.ok(solver:integrals().minimum.rho2 > 0)
  end
end)

tap.test("the limiter leaves a smooth flow alone, to the bit", function()
  local options = { degree = 5, cells = { 24, 24 }, initial = function(x, y)
    local alpha1 = 0.5 + 0.2 * math.sin(2 * math.pi * (x + y))
    return { rho1 = 5, rho2 = 1, u = 1, p = 1, alpha1 = alpha1 }
  end }
  local free, limited = fixtures.new(2, options), fixtures.new(2, options, { limiter = "weno" })
  free:advance { time = 0.002 }
  limited:advance { time = 0.002 }
  tap.equal(limited:status().troubled_max, 0)
  tap.equal(limited:digest(), free:digest())
end)

local function contact(x)
  return { rho1 = 1, rho2 = x > 0.3 and x < 0.6 and 2 or 1, u = 1, p = 1, alpha1 = 0.01 }
end

tap.test("a jump in a cell starts troubled, and the detector's constants bound it", function()
  local solver = fixtures.new(1, { limiter = "tvd", initial = contact })
  tap.equal(solver:sample({ { 0.3 }, { 0.45 }, { 0.6 } }, { "troubled" }).troubled, { 1, 0, 1 })
  local function overshoot(options)
    local run = fixtures.new(1, { limiter = "tvd", initial = contact }, options)
    run:advance { time = 1, max_steps = 10 }
    return run:integrals().maximum.rho2 - 2
  end
  tap.ok(overshoot {} < 0.02, "ten steps of 1e-3, and nodes that lie beyond their subcells")
  for _, key in ipairs { "dmp_floor", "dmp_range", "dmp_relative" } do
    tap.ok(overshoot { [key] = 1 } > 0.05, key)
  end
end)

tap.test("cells that stay troubled are finite volumes on the subcells", function()
  local function ramp(x) return { rho1 = 1, rho2 = 2 + x * 27 % 1, u = 1, p = 1, alpha1 = 0.5 } end
  local function teeth(x) -- no polynomial holds these, so each cell fails at every step
    local state = ramp(x)
    state.alpha1 = x * 27 % 1 < 2 / 7 and 1e-9 or 1 - 1e-9
    return state
  end
  for _, limiter in ipairs { "tvd", "weno" } do
    local volumes = { scheme = limiter, degree = 2 }
    local limited = fixtures.new(1, { limiter = limiter, initial = teeth })
    local plain = fixtures.new(1, volumes, { cells = { 27 * 7 }, initial = teeth })
    local dt = limited:status().dt / 100
    for step = 1, 3 do
      limited:advance { time = step * dt }
      plain:advance { time = step * dt }
    end
    tap.equal(limited:status().troubled_mean, 1)
    local points = fixtures.points(1, 100)
    local ours, theirs = limited:sample(points, { "rho" }).rho, plain:sample(points, { "rho" }).rho
    for k = 1, #points do tap.near(ours[k], theirs[k], 1e-9, limiter) end
  end
end)

local function torn(x, y)
  local u = (x + y) % 1 < 0.5 and -20 or 20
  return { rho1 = 1000, rho2 = 1, u = u, p = 1e5, alpha1 = 1 - 1e-5 }
end

tap.test("water that is torn apart and slammed together falls back, and keeps its mass", function()
  for dim = 1, 2 do
    for _, options in ipairs { { limiter = "tvd" }, { limiter = "weno" }, { scheme = "tvd" } } do
      local solver = fixtures.new(dim, fixtures.WATER_AIR, options, { initial = torn })
      local mass = solver:integrals().totals.alpha1rho1
      local time = dim == 1 and 2e-3 or 1e-4
      tap.equal(solver:advance { time = time }, "time", fixtures.label(options))
      tap.ok(solver:status().first_order_cells > 0)
      tap.near(solver:integrals().totals.alpha1rho1, mass, 1e-13 * mass)
    end
  end
end)

tap.test("without the fall-back, the same water breaks down", function()
  for _, options in ipairs { { limiter = "tvd" }, { scheme = "tvd" } } do
    local solver = fixtures.new(1, fixtures.WATER_AIR, options,
      { fallback = false, initial = torn })
    tap.equal(solver:advance { time = 2e-3 }, "breakdown", fixtures.label(options))
  end
end)

tap.test("only positivity=mixture lets a phase's density undershoot", function()
  local options = { initial = function(x)
    return { rho1 = 1, rho2 = x < 1 / 3 and 1e-6 or 1, u = 1, p = 1, alpha1 = 0.5 }
  end }
  tap.equal(fixtures.new(1, options):advance { time = 0.1 }, "breakdown")
  tap.equal(fixtures.new(1, options, { positivity = "mixture" }):advance { time = 0.1 }, "time")
end)

tap.test("bad settings are refused by name", function()
  for pattern, options in pairs {
    ["degree must be from 0 to 9, not 40"] = { degree = 40 },
    ["degree must be from 1 to 5, not 0"] = { scheme = "weno", degree = 0 },
    ["time_order"] = { time_order = 11 },
    ["limiter needs scheme=dg"] = { scheme = "tvd", limiter = "tvd" },
    ["cfl must be positive"] = { cfl = 0 },
    ["gamma2 must exceed 1"] = { gamma2 = 1 },
    ["sigma must be zero or positive"] = { sigma = -1 },
    ["ch must be positive"] = { model = "glm", ch = 0 },
    ["dmp_range"] = { dmp_range = -1 },
    ["cells must be an integer"] = { cells = { 2.5, 3 } },
    ["cells along y"] = { cells = { 3, 0 } },
    ["cells must be a list of 2"] = { cells = { 3 } },
    ["the limit is"] = { cells = { 1e6, 1e6 } },
    ["cannot reach from 0 to 0 along x"] = { upper = { 0, 1 } },
    ["unknown key 'degre'"] = { degre = 3 },
    ["both or neither"] = { boundaries = { { "periodic", "wall" }, { "wall", "wall" } } },
    ["upper y boundary must be one of"] = { boundaries = {
      { "wall", "wall" }, { "wall", "open" } } },
    ["lower x boundary: alpha1"] = {
      boundaries = { { { rho1 = 1, rho2 = 1, p = 1, alpha1 = 1 }, "wall" }, { "wall", "wall" } } },
    ["initial data at %(0%.5%d+, .*p %+ pi is not positive"] = { initial = function(x)
      return { rho1 = 1, rho2 = 1, p = 0.51 - x, alpha1 = 0.5 }
    end },
    ["w must be zero with dim=2"] = { initial = function()
      return { rho1 = 1, rho2 = 1, p = 1, alpha1 = 0.5, w = 1 }
    end },
  } do
    tap.fails(function() fixtures.new(2, GAS, options) end, pattern)
  end
end)

tap.test("a plan tells the size of a run without making it", function()
  local plan = native.plan(fixtures.spec(3, { cells = { 1000, 1000, 1000 } }))
  tap.equal(plan.dofs, 64000000000)
  tap.near(plan.bytes / plan.dofs, 2 * 11 * 8, 5, "two states of 11 fields")
  plan = native.plan(fixtures.spec(3, { cells = { 1000, 1000, 1000 }, limiter = "tvd" }))
  tap.near(plan.bytes / plan.dofs, (5 + 12 / 64) * 11 * 8, 10,
    "and traces, three times as large as one, and six ranges for each cell")
  local function thin(threads)
    return native.plan(fixtures.spec(3, { cells = { 512, 512, 2 }, threads = threads })).bytes
  end
  tap.ok(thin(64) < 1.1 * thin(8), "threads beyond the layers of a mesh add only work space")
end)

tap.test("a step too short to move the clock is a breakdown, at the fastest cell", function()
  local solver = fixtures.new(2, { scheme = "tvd", t_start = 1e17, initial = function(x, y)
    return { rho1 = 1, rho2 = 1, p = x < 1 / 11 and y * 9 // 1 == 5 and 100 or 1, alpha1 = 0.5 }
  end })
  tap.equal(solver:advance { time = 2e17 }, "breakdown")
  local breakdown = solver:status().breakdown
  tap.matches(breakdown.cause, "collapsed")
  tap.near(breakdown.position[1] * 11, 0.5, 1e-12)
  tap.near(breakdown.position[2] * 9, 5.5, 1e-12)
end)

tap.test("a solver that is closed, or busy, says so", function()
  local solver = fixtures.new(2, GAS)
  tap.fails(function()
    solver:errors(function()
      solver:close()
      return solver:advance { time = 1 }
    end)
  end, "measuring")
  tap.equal(solver:status().steps, 0)
  solver:close()
  tap.fails(function() solver:status() end, "closed")
end)

tap.done()
