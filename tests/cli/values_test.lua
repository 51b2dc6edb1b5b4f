-- Bad values on the command line, for every command and every shipped case.
local User = require "cli.user"
local catalogue = require "dropbench.case.catalogue"
local parameters = require "dropbench.problem.parameters"
local tap = require "support.tap"

local user = User.new()
user:study "t:run {}"

local COMMANDS = {
  { "run" }, { "sweep" }, { "verify" }, { "export", "--out", "start.csv" }, { "score", "a.csv" },
}

tap.test("a bad value names its key", function()
  for _, word in ipairs {
    "cfl=0", "cfl=-1", "cfl=nan", "cfl=inf", "cfl=1e999", "cfl=fast", "cfl=0,3", "cfl=",
    "cells=2.5", "cells=0", "cells=4x4", "degree=40", "dim=4", "t_end=-1", "snapshots=7",
    "max_steps=1.5",
  } do
    user:refused(word:match "^[^=]*", "run", "wave.lua", word)
  end
  user:refused("degree", "run", "wave.lua", "scheme=weno", "degree=9")
  user:refused("u must be a finite number %(in m/s%)", "run", "wave.lua", "u=2mm/s")
end)

tap.test("every command that takes parameters refuses the same ones", function()
  for _, command in ipairs(COMMANDS) do
    local function refused(pattern, ...)
      local words = { command[1], "case.lua", table.unpack(command, 2) }
      user:refused(pattern, table.unpack(table.move({ ... }, 1, 2, #words + 1, words)))
    end
    refused("length must be a finite number", "length=nan")
    refused("length.*point %(0%.3%)", "length=0,3")
    refused("u is given twice", "u=1", "u=2")
  end
  user:refused("k_eps must be a finite number", "exact", "droplet-pressure", "k_eps=0,3")
  user:refused("r is given twice", "exact", "droplet-pressure", "r=1", "r=2")
end)

tap.test("no number of a shipped case takes NaN, infinity, text or a decimal comma", function()
  local numeric = { number = true, integer = true, mesh = true }
  for _, case in ipairs(catalogue.names()) do
    local declared = catalogue.load(case).parameters
    for name, parameter in pairs(declared) do
      for _, text in ipairs(numeric[parameter.type] and { "nan", "inf", "big", "0,3" } or {}) do
        tap.fails(function() parameters.read(declared, { [name] = text }) end, name)
      end
    end
  end
end)

tap.test("a droplet or an ellipse that does not fit its box is refused", function()
  user:refused("box", "run", "droplet-convergence", "radius=4")
  user:refused("box", "run", "droplet-transport", "k_eps=1")
  user:refused("box", "run", "ellipse-oscillation", "rx=0.0057", "angle=0", "max_steps=0")
  user:refused("k_eps", "run", "static-droplet", "k_eps=5", "max_steps=0")
end)

tap.test("a droplet's parameters have their usual ranges, and any that the case adds", function()
  user:refused("radius must be above 0 and below 0.006", "run", "droplet-transport", "radius=0")
  user:refused("sigma must be at least 0", "run", "ellipse-oscillation", "sigma=-1")
end)

tap.test("a derived case with a box of its own may hold what its base refuses", function()
  local large = [[return dropbench.derive("ellipse-oscillation", {
    parameters = { rx = 5.7e-3, angle = 0, cells = 4, degree = 1, max_steps = 0 }, %s })]]
  user:write("large.lua", large:format "")
  user:refused("box", "run", "large.lua")
  user:write("large.lua",
    large:format "setup = function(_, s) s.domain = { lower = -0.01, upper = 0.01 } return s end")
  tap.equal(user:json("run", "large.lua").status, "finished")
end)

tap.test("a bad value of an option names the option, even if it is negative", function()
  user:refused("%-%-slowdown must be a whole number", "history", "--slowdown", "2.5")
  user:refused("%-%-jobs must be .* not '%-1'", "verify", "case.lua", "--jobs", "-1")
  user:refused("%-%-seconds must be .* not '%-.5'", "bench", "--seconds", "-.5")
  user:refused("%-%-max%-wall must be", "sweep", "wave.lua", "u=1", "--max-wall", "-1")
end)

tap.test("what is too large is refused at once, with the memory needed or the limit", function()
  user:refused("needs [%d.]+ %uB of memory", "run", "wave.lua", "cells=1000", "dim=3", "degree=9")
  for _, command in ipairs { "run", "sweep" } do
    user:refused("cells.*limit", command, "case.lua", "cells=100000", "dim=3")
  end
  tap.matches(user:run("verify", "case.lua", "cells=100000", "dim=3").stdout,
    "\nnot ok 1 .*cells[^\n]*limit")
  user:refused("cells.* %d+ rows", "export", "wave.lua", "cells=100000", "dim=3", "--out", "a.csv")
  user:refused("from 1 to %d+, not 1e9", "exact", "droplet-pressure", "--digits", "1e9")
end)

tap.test("a list that looks like a decimal comma says so", function()
  local document, result = user:json("sweep", "wave.lua", "amplitude=0,0", "u=0,072", "t_end=0")
  tap.equal(#document.runs, 2)
  tap.matches(result.stderr, "^[^\n]*u=0,072 is two values; [^\n]*%(0%.072%)\n")
  user:refused("snapshots has the time 5", "run", "wave.lua", "snapshots=0,5")
end)

tap.test("a mesh and a minus sign may be typed as the output and the manual print them", function()
  local run = user:json("run", "wave.lua", "dim=2", "cells=4×3", "u=−1", "t_end=0")
  tap.equal({ run.cells, run.parameters.u }, { { 4, 3 }, -1 })
end)

tap.test("a run that could never end says so at its start", function()
  local result = user:run("run", "wave.lua", "cfl=1e-30", "--max-wall", "0", "--checkpoint", "c")
  tap.matches(result.stderr, "t_end=0.1 is %de%+%d+ steps away")
  tap.equal(user:run("run", "wave.lua", "cfl=1e-30", "max_steps=1").stderr, "")
end)

tap.done()
