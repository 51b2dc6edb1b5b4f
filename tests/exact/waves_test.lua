-- The exact flows as case scripts meet them: they tell a wrong solver from a right one.
local cli = require "support.cli"
local tap = require "support.tap"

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
