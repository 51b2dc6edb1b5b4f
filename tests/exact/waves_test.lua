-- The manufactured and linear-wave flows as case scripts meet them.
local cli = require "support.cli"
local exact = require "dropbench.exact"
local merged = require("dropbench.util").merged
local tap = require "support.tap"

local MEAN = { rho1 = 1, rho2 = 1, p = 1, alpha1 = 0.5, u = 0.5, b2 = 2 }
local AIR = { gamma1 = 1.4, pi1 = 0, gamma2 = 1.4, pi2 = 0, sigma = 0.1, mean = MEAN }
local PLANE = { wavenumber = { 1, 2 }, frequency = 3, sine = { p = 0.1 }, cosine = { u = 0.2 } }

local function manufactured(keys)
  return exact.manufactured(merged(AIR, { waves = { PLANE } }, keys))
end

local function linear(keys)
  return exact.linear_wave(merged(AIR, { wavenumber = { 1 }, amplitude = 1e-3 }, keys))
end

local function with_wave(keys) return { waves = { merged(PLANE, keys) } } end

tap.test("a manufactured flow is its mean and its waves", function()
  local state, phase = manufactured()(0.1, 0.2, 0.3, 0.4), 0.1 + 2 * 0.2 - 3 * 0.4
  tap.near(state.p, 1 + 0.1 * math.sin(phase), 1e-15)
  tap.near(state.u, 0.5 + 0.2 * math.cos(phase), 1e-15)
  tap.equal(state.b2, 2)
end)

tap.test("with b across the wave, the speeds are those of sound and of a membrane", function()
  tap.near(linear().speed, 0.5 + math.sqrt(1.4), 1e-15)
  tap.near(linear({ family = "capillary", backward = true }).speed, 0.5 - math.sqrt(0.2), 1e-15)
  tap.near(linear({ family = "cleaning", model = "glm", ch = 3 }).speed, 3.5, 1e-15)
  tap.equal(linear({ family = "contact" }).speed, 0.5)
  tap.near(linear().flow(math.pi / 2).p, 1 + 1.4e-3, 1e-15)
end)

tap.test("bad input names its key", function()
  for pattern, keys in pairs {
    ["gamma1"] = { gamma1 = 1 }, ["ch is missing"] = { model = "glm" }, ["sigmas"] = { sigmas = 1 },
    ["1 to 8 waves"] = { waves = {} }, ["wave 1"] = { waves = { 3 } }, ["mean"] = { mean = 1 },
    ["wavenumber"] = with_wave { wavenumber = { 1, 2, 3, 4 } },
    ["frequency"] = with_wave { frequency = math.huge },
    ["rho3"] = with_wave { sine = { rho3 = 1 } },
    ["alpha1 must stay"] = with_wave { sine = { alpha1 = 0.5 } },
    ["p must stay"] = with_wave { cosine = { p = 1 } },
    ["away from zero"] = with_wave { sine = { b2 = 2 } },
  } do
    tap.fails(function() manufactured(keys) end, pattern)
  end
  for pattern, keys in pairs {
    ["family"] = { family = "shear" }, ["wavenumber"] = { wavenumber = { 0 } },
    ["GLM"] = { family = "cleaning" }, ["must stay"] = { amplitude = 2 },
    ["sigma > 0"] = { family = "capillary", sigma = 0 },
    ["coincide"] = { sigma = 0.7 },
    ["kappa = 0"] = { family = "cleaning", model = "glm", ch = 3, kappa = 1 },
    ["must differ"] = { family = "cleaning", model = "glm", ch = math.sqrt(1.4) },
  } do
    tap.fails(function() linear(keys) end, pattern)
  end
end)

tap.test("a solver whose surface tension is off by 0.1% loses its order", function()
  local path = cli.tmpdir() .. "/off.lua"
  cli.write(path, [[
    return dropbench.derive("manufactured", {
      title = "The solver and the source differ",
      parameters = { off = 0 },
      setup = function(p, setup)
        setup.fluids = dropbench.merged(setup.fluids, { sigma = p.sigma * (1 + p.off) })
        return setup
      end,
      studies = { { run = function(t)
        local runs = t:sweep { dim = 1, degree = 5, cells = { 5, 10 }, t_end = 0.01 }
        t:order(runs, "u", "L1", { at_least = 5.5 })
      end } },
    })]])
  tap.equal(cli.run { "verify", path, "--out", cli.tmpdir() }.status, 0)
  tap.equal(cli.run { "verify", path, "off=1e-3", "--out", cli.tmpdir() }.status, 1)
end)

tap.test("the static droplet does not pass without surface tension", function()
  local result = cli.run {
    "verify", "static-droplet", "sigma=0", "--study", "coarse", "--out", cli.tmpdir(),
  }
  tap.equal(result.status, 1)
end)

tap.done()
