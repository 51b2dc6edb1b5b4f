-- Norms, integrals and samples of states whose values are known in closed form.
local fixtures = require "solver.fixtures"
local tap = require "support.tap"

local ROUND_OFF = 1e-12
local BOX = {
  lower = { 0, -1 }, upper = { 2, 2 }, cells = { 3, 5 }, sigma = 0.5,
  boundaries = { { "outflow", "outflow" }, { "outflow", "outflow" } },
}

local function shear(x, y)
  return { rho1 = 2 + 2 * x, rho2 = 2, u = 3, p = 1, alpha1 = 0.5, b1 = 3 * y + 10, c = x * y }
end

tap.test("norms are integrals over the domain, not divided by its area", function()
  local errors = fixtures.new(2, BOX, { initial = shear }):errors(function(x, y)
    local state = shear(x, y)
    state.c, state.p = state.c + x, 1.25
    return state
  end)
  tap.near(errors.c.L1, 6, ROUND_OFF)
  tap.near(errors.c.L2, math.sqrt(8), ROUND_OFF)
  tap.near(errors.c.Linf, 2, 0.02, "the last Gauss point")
  tap.near(errors.p.L2, 0.25 * math.sqrt(6), ROUND_OFF)
  tap.near(errors.rhoE.Linf, 0.25 * (0.5 / 3.4 + 0.5 / 0.4), ROUND_OFF)
  tap.near(errors.alpha1rho1.Linf, 0, ROUND_OFF)
end)

tap.test("errors are measured between nodes, and against averages for finite volumes", function()
  local function parabola(x) return { rho1 = 1, rho2 = 1, p = 1, alpha1 = 0.5, c = x * x } end
  local options = { cells = { 1 }, degree = 1, initial = parabola }
  tap.near(fixtures.new(1, options):errors(parabola).c.L2, math.sqrt(1 / 180), ROUND_OFF)
  local volumes = fixtures.new(1, options, { scheme = "weno" })
  tap.near(volumes:errors(parabola).c.Linf, 0, ROUND_OFF)
  tap.near(volumes:integrals().totals.c, 1 / 3, ROUND_OFF)
end)

tap.test("integrals of a polynomial state are exact", function()
  local integrals = fixtures.new(2, BOX, { initial = shear }):integrals()
  tap.near(integrals.totals.alpha1rho1, 12, ROUND_OFF)
  tap.near(integrals.kinetic_energy, 4.5 * 18, ROUND_OFF)
  tap.near(integrals.surface_energy, 0.5 * 11.5 * 6, ROUND_OFF)
  tap.near(integrals.centroid[1], 7 / 6, ROUND_OFF)
  tap.near(integrals.spread[2], math.sqrt(0.75), ROUND_OFF)
end)

tap.test("the curl norms are the paper's, L2 without its root", function()
  local function twisted(x, y, z)
    return { rho1 = 1, rho2 = 1, p = 1, alpha1 = 0.5, b1 = 10 + 5 * y + z, b2 = 3 * y + 3 * x,
      b3 = 2 * y + 2 * x }
  end
  local open = { "outflow", "outflow" }
  for _, options in ipairs { { degree = 2 }, { scheme = "tvd" } } do
    local integrals = fixtures.new(3, options,
      { upper = { 2, 1, 1 }, boundaries = { open, open, open }, initial = twisted }):integrals()
    tap.near(integrals.curl_l1, 2 * 3, 100 * ROUND_OFF)
    tap.near(integrals.curl_l2, 2 * 9, 100 * ROUND_OFF)
    tap.near(integrals.grad_b_l1, 2 * math.sqrt(52), 100 * ROUND_OFF)
    tap.near(integrals.grad_b_l2, 2 * 52, 100 * ROUND_OFF)
  end
end)

tap.test("samples give variables and derived quantities, up to the domain's edge", function()
  local solver = fixtures.new(2, BOX, { initial = shear })
  local expected = { c = 4, rhou = 12, rho = 4, speed = 3, surface_energy = 8, density_gradient = 1,
    troubled = 0 }
  for name, value in pairs(expected) do
    tap.near(solver:sample({ { 2, 2 } }, { name })[name][1], value, ROUND_OFF, name)
  end
  tap.fails(function() solver:sample({ { 2.1, 0 } }, { "p" }) end, "x = 2.1 lies outside")
  tap.fails(function() solver:sample({ { 1 } }, { "p" }) end, "point 1 must be a list of 2")
  tap.fails(function() solver:sample({ { 1, 1 } }, { "q" }) end, "no variable 'q'")
end)

tap.test("samples wrap around a periodic axis", function()
  local p = fixtures.new(1, { initial = fixtures.smooth }):sample({ { 0.3 }, { -1.7 } }, { "p" }).p
  tap.near(p[2], p[1], ROUND_OFF)
end)

tap.done()
