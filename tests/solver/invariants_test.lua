-- What every scheme must keep: totals, uniform pressure and velocity, and its bits on any threads.
local fixtures = require "solver.fixtures"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local ROUND_OFF = 1e-13 -- of quantities of order 1 to 10, after tens of steps
local OPEN = {
  { { rho1 = 5, rho2 = 2, u = 1, p = 10, alpha1 = 0.01 }, "outflow" },
  { "wall", "outflow" },
  { "periodic", "periodic" },
}

local function assert_conserves(solver, names, what)
  local before = solver:integrals()
  tap.equal(solver:advance { time = 1, max_steps = 20 }, "steps", what)
  local after = solver:integrals()
  for _, name in ipairs(names) do
    tap.near(after.totals[name] - (after.inflow[name] or 0), before.totals[name],
      ROUND_OFF * math.max(1, before.totals[name]), what .. ": " .. name)
  end
  return after
end

tap.test("DG conserves all that its model does", function()
  for dim = 1, 3 do
    for _, predictor in ipairs { "primitive", "conservative" } do
      for model, names in pairs {
        weak = { "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhoE" },
        glm = { "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhoE" },
        ["godunov-powell"] = { "alpha1rho1", "alpha2rho2" },
      } do
        local options = { model = model, predictor = predictor, degree = 4 }
        assert_conserves(fixtures.new(dim, options, { initial = fixtures.smooth }), names,
          dim .. "-D " .. fixtures.label(options))
      end
    end
  end
end)

tap.test("shocks conserve mass, momentum and energy, counting what crosses the boundary", function()
  for dim = 1, 3 do
    for _, options in ipairs(fixtures.SCHEMES) do
      local what = dim .. "-D " .. fixtures.label(options)
      local solver = fixtures.new(dim, options,
        { model = "glm", initial = fixtures.blast, boundaries = OPEN })
      local after = assert_conserves(solver,
        { "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhoE" }, what)
      tap.ok(after.inflow.alpha2rho2 > 1e-3, what .. ": gas flows in")
      tap.ok(not options.limiter or solver:status().troubled_mean > 0.02, what .. ": limiter acts")
    end
  end
end)

local function material_interface(sharp)
  return function(x, y, z)
    local level = math.sin(2 * math.pi * x) + 0.4 * math.cos(2 * math.pi * (y + z))
    local alpha1 = sharp and (level > 0.1 and 0.999 or 0.001) or 0.5 + 0.3 * level
    return { rho1 = 100, rho2 = 1, u = 2, v = -1, p = 1, alpha1 = alpha1, c = alpha1 }
  end
end

-- Pressure is a small difference of energies 300 times its size.
local function assert_uniform(solver, what)
  tap.equal(solver:advance { time = 1, max_steps = 30 }, "steps", what)
  local integrals = solver:integrals()
  for name, value in pairs { p = 1, u = 2, v = -1 } do
    tap.near(integrals.minimum[name], value, 1000 * ROUND_OFF, what .. ": least " .. name)
    tap.near(integrals.maximum[name], value, 1000 * ROUND_OFF, what .. ": greatest " .. name)
  end
end

tap.test("uniform p and u survive a diffuse material interface", function()
  for dim = 1, 3 do
    for _, predictor in ipairs { "primitive", "conservative" } do
      for _, flux in ipairs { "hll", "rusanov", "hllem" } do
        local options = { predictor = predictor, flux = flux }
        assert_uniform(fixtures.new(dim, options, { initial = material_interface(false) }),
          dim .. "-D " .. fixtures.label(options))
      end
    end
  end
end)

-- WENO is left out: it weighs each conserved variable's stencils apart.
tap.test("uniform p and u survive a sharp one, in troubled cells and beside them", function()
  for dim = 1, 3 do
    for _, options in ipairs {
      { limiter = "tvd" }, { scheme = "tvd" }, { limiter = "tvd", flux = "hllem" },
      { scheme = "tvd", flux = "hllem", kapila = false },
    } do
      local solver = fixtures.new(dim, options, { initial = material_interface(true) })
      assert_uniform(solver, dim .. "-D " .. fixtures.label(options))
      local share = solver:status().troubled_mean
      tap.ok(not options.limiter or share > 0 and share < 1, "some cells are troubled, some not")
    end
  end
end)

-- A polynomial through this interface passes α1 = 1 on a face. If the detector missed that,
-- round-off would grow to a bar within these steps.
tap.test("a barely resolved water column stays at rest in air", function()
  local solver = fixtures.new(1, fixtures.WATER_AIR, {
    limiter = "tvd", cells = { 16 }, boundaries = { { "wall", "wall" } },
    initial = function(x)
      local alpha1 = 1e-5 + (1 - 2e-5) / (1 + math.exp((x - 0.8) / 0.012))
      return { rho1 = 1000, rho2 = 1, p = 1e5, alpha1 = alpha1 }
    end,
  })
  solver:advance { time = 1, max_steps = 400 }
  local integrals = solver:integrals()
  tap.near(integrals.maximum.p - integrals.minimum.p, 0, 1)
end)

tap.test("results are the same to the bit on any number of threads", function()
  local schemes = util.extend({ { degree = 3 } }, fixtures.SCHEMES)
  for dim = 1, 3 do
    for _, options in ipairs(schemes) do
      local results, shocks = {}, options.limiter or options.scheme
      for threads = 1, 3 do
        local solver = fixtures.new(dim, options, {
          model = "godunov-powell-glm", threads = threads, boundaries = shocks and OPEN or nil,
          cells = options.scheme and ({ { 900 }, { 70, 50 }, { 17, 17, 9 } })[dim] or nil,
          initial = shocks and fixtures.blast or fixtures.smooth,
        })
        local start = solver:digest()
        tap.equal(solver:advance { time = 1, max_steps = 3 }, "steps")
        tap.equal(solver:status().threads, threads)
        results[threads] = { solver:digest(), solver:integrals(), solver:status().time }
        tap.ok(start ~= results[threads][1], "the digest follows the state")
        tap.equal(results[threads], results[1], dim .. "-D " .. fixtures.label(options))
      end
    end
  end
end)

-- With a thread for each block, every face is solved from both sides; with one thread, once.
tap.test("no shape of mesh and no number of threads makes a block read another's data", function()
  local ENDS = { { "periodic", "periodic" }, { "wall", "outflow" }, { "outflow", "wall" } }
  for shape, cells in ipairs { { 1 }, { 67 }, { 1, 19 }, { 19, 1 }, { 8, 5 }, { 16, 2 }, { 21, 7 },
    { 3, 13 }, { 2, 2, 9 }, { 8, 1, 3 }, { 4, 4, 4 }, { 9, 3, 5 } } do
    for turn = 0, 3 do
      local boundaries, results = {}, {}
      for axis = 1, 3 do boundaries[axis] = ENDS[(shape + axis) * turn % 3 + 1] end
      for k, threads in ipairs { 1, 2, 5, 32 } do
        local solver = fixtures.new(#cells, { degree = 1, cells = cells, threads = threads,
          limiter = turn == 2 and "tvd" or nil, boundaries = boundaries,
          initial = fixtures.smooth, cfl = 0.5 }) -- a whole wave in one cell needs a short step
        tap.equal(solver:advance { time = 9, max_steps = 2 }, "steps")
        results[k] = { solver:digest(), solver:integrals() }
        tap.equal(results[k], results[1], table.concat(cells, "x") .. " on " .. threads)
      end
    end
  end
end)

-- Powers of two change no digit, except through the floor of WENO's scale.
tap.test("results do not depend on the units", function()
  local length, time, density = 2 ^ -10, 2 ^ -17, 2 ^ 9
  local speed = length / time
  local pressure = density * speed ^ 2
  local unit = { rho1 = density, rho2 = density, u = speed, v = speed, p = pressure, alpha1 = 1,
    b1 = 1 / length, b2 = 1 / length, c = 1, psi3 = 1 / length }
  for _, options in ipairs(fixtures.SCHEMES) do
    local plain = fixtures.new(2, options, { model = "glm", kappa = 3, initial = fixtures.blast })
    local scaled = fixtures.new(2, options, {
      model = "glm", kappa = 3 / time, ch = 2 * speed, upper = { length, length },
      pi1 = 6 * pressure, sigma = 0.05 * pressure * length,
      initial = function(x, y, z)
        local state = fixtures.blast(x / length, y / length, z)
        for name, value in pairs(state) do state[name] = value * unit[name] end
        return state
      end,
    })
    plain:advance { time = 0.02 }
    scaled:advance { time = 0.02 * time }
    tap.equal(scaled:status().troubled_mean, plain:status().troubled_mean)
    local ours, theirs = plain:integrals().maximum, scaled:integrals().maximum
    for name, size in pairs(unit) do
      tap.near(theirs[name] / size, ours[name], 1000 * ROUND_OFF, fixtures.label(options) .. name)
    end
  end
end)

tap.done()
