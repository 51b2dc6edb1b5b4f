-- A run of a scripted model says when its speed bound is too low or its source too stiff.
local User = require "cli.user"
local cli = require "support.cli"
local tap = require "support.tap"

local user = User.new()
user:write("faulty.lua", cli.read(cli.source .. "/tests/cli/faulty.lua"))

-- The sound speed is 1.2 m/s or less. `feed` stirs the model's own waves.
local function words(...)
  return "run", "static-droplet", "model=faulty.lua", "cells=6", "degree=2", "threads=1",
    "feed=0.3", ...
end

local function line_of(text)
  return select(2, user:read("faulty.lua"):match("^(.-)" .. text):gsub("\n", "")) + 1
end

tap.test("a sound model hears nothing, even with a defective eigenvalue at its bound", function()
  for _, key in ipairs { "square=6.25", "square=1e-200", "decay=30" } do
    local run, result = user:json(words(key, "t_end=0.2"))
    tap.equal({ result.stderr, result.status, run.warnings }, { "", 0 }, key)
  end
end)

tap.test("a bound that makes the first step unstable is refused, and both remedies work", function()
  user:refused(("^dropbench: faulty.lua:%d: the speed bound is too low: at %%(.*%%) and t = 0 s a "
    .. "wave along x has 10 m/s .* the bound is 2.5 m/s.* at least 10; .* cfl=0.22\n"):format(
    line_of "speed = "), words "square=100")
  local run, result = user:json(words("square=100", "bound=10.0001", "t_end=0.5"))
  tap.equal({ run.status, result.stderr }, { "finished", "" })
  run, result = user:json(words("square=100", "cfl=0.22", "t_end=0.5"))
  tap.equal({ run.status, result.stderr }, { "finished", ("dropbench: warning: %s\n"):format(
    run.warnings.speed) }, "it is said once, and kept")
end)

tap.test("a stiff source is refused with a cfl that holds", function()
  local result = user:run(words "decay=1e3")
  tap.equal(result.status, 2)
  tap.matches(result.stderr, ("^dropbench: faulty.lua:%d: the source is too stiff .* changes f at "
    .. "the rate 1000/s, which needs a step below 0.001 s, and the step is 0.0153 s"):format(
    line_of "f = p.feed"))
  local run, again = user:json(words("decay=1e3", "t_end=0.1", result.stderr:match "cfl=[%d.]+"))
  tap.equal({ run.status, again.stderr }, { "finished", "" })
end)

tap.test("a source that the step only just damps is a warning", function()
  local run = user:json(words("decay=140", "t_end=1"))
  tap.equal(run.status, "finished")
  tap.matches(run.warnings.source, "the rate 140/s")
end)

tap.test("a fault that comes later is named at the breakdown", function()
  for key, kind in pairs { ["growth=20"] = "speed", ["stiffening=500"] = "source" } do
    local run, result = user:json(words(key, "t_end=10"))
    tap.equal({ run.status, result.status }, { "breakdown", 1 }, key)
    tap.equal(tonumber(run.warnings[kind]:match "t = (%S+) s"), tonumber(("%.3g"):format(run.time)))
  end
end)

tap.test("a model that is not hyperbolic is told so", function()
  tap.matches(user:run(words("square=-4", "max_steps=1")).stderr, "not hyperbolic.* speed 2 m/s")
end)

tap.test("it looks during a long run too, and its pauses change nothing", function()
  user:write("often.lua", [[
    require("dropbench.run.guard").WORK = 1
    return dropbench.derive("static-droplet", {})]])
  local keys = { words("stiffening=80", "t_end=1.6") }
  local seldom = user:json(table.unpack(keys))
  keys[2] = "often.lua"
  local often = user:json(table.unpack(keys))
  tap.equal(often.digest, seldom.digest)
  tap.matches(seldom.warnings.source, "t = 1.6 s")
  tap.matches(often.warnings.source, "t = 1.53 s", "the 100th step")
end)

tap.done()
