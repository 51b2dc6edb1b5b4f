-- The set-up of shock-column is the paper's, and each of its checks can fail.
local User = require "cli.user"
local tap = require "support.tap"

local user = User.new()

-- The checks of one study by name, after `change` has altered the set-up `s` for parameters `p`.
local function checks(study, change, more, ...)
  user:write("changed.lua", ([[
    local case = require("dropbench.case.catalogue").load "shock-column"
    local setup = case.setup
    function case.setup(p)
      local s = setup(p)
      local initial = s.initial
      %s
      return s
    end
    %s
    return case]]):format(change, more or ""))
  local tier = study == "impact-coarse" and "quick" or "nightly"
  local results = user:json("verify", "changed.lua", "--tier", tier, "--study", study, ...)
  local found = {}
  for _, record in ipairs(results.cases[1].studies) do
    for _, check in ipairs(record.checks or {}) do found[check.name] = check end
  end
  return found
end

local function start(...)
  return (user:json("run", "shock-column", "half=true", "max_steps=0", ...))
end

tap.test("with the paper's spacing, the shock starts 58 cells from the centre", function()
  local run = start("domain=near", "cells=192", "degree=0")
  tap.near(run.time, (3.2e-3 - 58 * 0.0625e-3) / 447.7817, 1e-12)
  tap.near(run.parameters.k_eps, 1 / 20, 1e-15)
  tap.near(run.width, 6.4e-3, 1e-6)
end)

tap.test("the interface thickens with the cells, up to 0.2 radii", function()
  tap.near(start("cells=320x80", "degree=0").parameters.k_eps, 0.1, 1e-15)
  tap.near(start("cells=40", "degree=0").parameters.k_eps, 0.2, 0)
end)

tap.test("the shock never starts inside the column", function()
  for _, cells in ipairs { 5, 7, 11, 13 } do
    tap.ok(start("domain=near", "k_eps=0.01", "degree=0", "cells=" .. cells).time <= 0)
  end
end)

tap.test("a third dimension, and an interface too thick for the domain, are refused", function()
  user:refused("dim", "run", "shock-column", "dim=3")
  user:refused("k_eps", "run", "shock-column", "k_eps=0.5")
end)

local INCIDENT = {
  "speed of the incident shock", "p behind the incident shock", "u behind the incident shock",
  "ρ2 behind the incident shock", "α1 behind the incident shock",
}

tap.test("a stronger shock fails the incident checks, and a leak only its phase's mass", function()
  local found = checks("impact-coarse", [[
    local behind = dropbench.exact.shock { mach = 1.4 }.behind
    s.boundaries[1][1] = behind
    function s.initial(x, y, z, t)
      local state = initial(x, y, z, t)
      return state.u > 0 and dropbench.merged(state, behind) or state
    end]], [[
    function case.measure(run)
      local inflow = run:history "inflow_alpha2rho2"
      inflow[50] = inflow[50] * (1 + 1e-10)
    end]])
  for _, name in ipairs(INCIDENT) do tap.equal(found[name].verdict, "fail", name) end
  tap.equal(found["P3P3: share of the air not accounted for"].verdict, "fail")
  tap.equal(found["P3P3: share of the water not accounted for"].verdict, "pass")
end)

tap.test("a slab of a hundredth of the density reflects too little", function()
  local found = checks("slab", [[
    function s.initial(x, y, z, t)
      local state = initial(x, y, z, t)
      return state.u > 0 and state or dropbench.merged(state, { rho1 = 10 })
    end]])
  tap.equal(found["pressure behind the reflected shock"].verdict, "fail")
end)

tap.test("without a column the nose has the incident pressure, and fails", function()
  local check = checks("nose", [[
    function s.initial(x, _, z, t) return initial(x, 5e-3, z, t) end]], "",
    "degree=1")["pressure at the nose after 2 µs"]
  tap.equal(check.verdict, "fail")
  tap.near(check.value, 182164, 0.01 * 182164)
end)

tap.test("a column 0.1 µm off the axis is not symmetric, and an open side no mirror", function()
  local mirror = "departure from mirror symmetry, over the range"
  local half = "half domain against the whole, over the range"
  local shifted = "function s.initial(x, y, z, t) return initial(x, y + 1e-7, z, t) end"
  tap.equal(checks("symmetry", shifted, "", "degree=1")[mirror].verdict, "fail")
  local open = checks("symmetry", 's.boundaries[2][1] = "outflow"', "", "degree=1")
  tap.equal({ open[mirror].verdict, open[half].verdict }, { "pass", "fail" })
end)

tap.test("drift and width do not converge if the finest mesh is no finer", function()
  local found = checks("late-coarse", [[
    local nx = ({ [40] = 40, [80] = 48, [160] = 20 })[p.cells]
    s.cells = { nx, nx // 4 }]], "", "degree=0")
  for _, quantity in ipairs { "drift", "width" } do
    for _, time in ipairs { 60, 240 } do
      local name = ("%s: order of convergence up to %d µs"):format(quantity, time)
      tap.equal(found[name].verdict, "fail", name)
    end
  end
end)

tap.done()
