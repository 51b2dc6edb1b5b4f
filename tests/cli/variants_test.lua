-- droplet-transport and ellipse-oscillation, on meshes too coarse for their verdicts.
local User = require "cli.user"
local cli = require "support.cli"
local tap = require "support.tap"

local user = User.new()

local function ellipse(...)
  return user:json("run", "ellipse-oscillation", "degree=2", "cells=8", "threads=1", ...)
end

-- The checks of some studies, after these replacements in the text of a shipped case.
local function checks_of(name, replacements, ...)
  local text = cli.read(("%s/cases/%s.lua"):format(cli.source, name))
  for pattern, replacement in pairs(replacements) do
    local count
    text, count = text:gsub(pattern, replacement)
    assert(count > 0, pattern)
  end
  user:write("changed.lua", text)
  local found = {}
  for _, study in ipairs(user:json("verify", "changed.lua", ...).cases[1].studies) do
    for _, check in ipairs(study.checks or {}) do found[check.name] = check.verdict end
    tap.equal(found["the study runs to its end"], nil, study.name)
  end
  return found
end

tap.test("a run of the ellipse has a period, which scales as 1/√σ", function()
  local run, stiffer = ellipse "t_end=1.2e-3", ellipse("t_end=0.9e-3", "sigma=120")
  tap.near(run.period, 1.377e-3, 0.1 * 1.377e-3)
  tap.near(run.period / stiffer.period, math.sqrt(2), 0.1)
  tap.ok(run.period_uncertainty > 0)
end)

tap.test("a run that is too short, or broke down, has none", function()
  tap.equal(ellipse("t_end=1e-4").period, nil)
  local broken = ellipse("limiter=none", User.UNSTABLE)
  tap.equal({ broken.status, broken.period }, { "breakdown" })
end)

tap.test("the sphere has the paper's degree and thickness", function()
  local p = user:json("run", "droplet-transport", "dim=3", "cells=4", "max_steps=0").parameters
  tap.equal({ p.degree, p.k_eps }, { 3, 1 / 3 })
end)

tap.test("transport fails if the solver has no surface tension", function()
  local name, short = "GLM, ch = 40: pressure jump, over the exact one", "CYCLE = 1e-4"
  tap.equal(checks_of("droplet-transport", { ["CYCLE = 1e%-3"] = short })[name], "pass")
  tap.equal(checks_of("droplet-transport", {
    ["CYCLE = 1e%-3"] = short, ["pi2 = 0, sigma = p.sigma"] = "pi2 = 0, sigma = 0",
  })[name], "fail")
end)

tap.test("studies whose runs all break down fail, and reach their end", function()
  local small = { ["cells = %d%d"] = "cells = 6" }
  local unstable = { "--tier", "nightly", "limiter=none", User.UNSTABLE }
  local transport = checks_of("droplet-transport", small, table.unpack(unstable))
  tap.equal(transport["GLM, ch = 10: runs to the end"], "fail")
  local periods = checks_of("ellipse-oscillation", small, table.unpack(unstable))
  tap.equal(periods["Godunov–Powell: period"], "fail")
  tap.equal(periods["period, over Rayleigh's"], "fail")
end)

tap.done()
