-- `examine` finds what is known of the built-in models, and each verdict can go either way.
local User = require "cli.user"
local cli = require "support.cli"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()
local FAULTY = cli.source .. "/tests/cli/faulty.lua"

-- The verdict of each property, the remarks, the names of the failed checks, and the exit status.
local function examine(model, ...)
  local document, result = user:json("examine", model, "states=4", "threads=1", ...)
  local study = document.cases[1].studies[1]
  local found = { holds = {}, remarks = {}, failed = {}, status = result.status }
  for _, row in ipairs(util.find(study.tables, function(each) return each.summary end).rows) do
    found.holds[row[2]], found.remarks[row[2]] = row[3], row[4]
  end
  for _, check in ipairs(study.checks) do
    found.failed[#found.failed + 1] = check.verdict == "fail" and check.name or nil
  end
  return found
end

local function faulty(...) return examine(FAULTY, "dim=2", ...) end

local CURL_FREE = "only where curl b = 0"
local SOUND = {
  ["Real eigenvalues"] = "yes", ["A full set of eigenvectors"] = "yes",
  ["The speed bound holds"] = "yes", ["Design order"] = "yes",
  ["The same at every position"] = "yes", ["The same at every time"] = "yes",
  ["Galilean invariance"] = "yes", ["Rotational invariance"] = "yes", ["Mirror symmetry"] = "yes",
  ["Conserves each phase's mass"] = "yes", ["Conserves momentum"] = "yes",
  ["Conserves energy"] = "yes", ["Conserves other totals"] = "no",
  ["The exact droplet is a solution"] = "yes", ["A source limits the step"] = "no",
}
local POWELL = util.merged(SOUND,
  { ["Conserves momentum"] = CURL_FREE, ["Conserves energy"] = CURL_FREE })
local ALONG_X = util.merged(POWELL,
  { ["Rotational invariance"] = "no", ["Mirror symmetry"] = "only in y" })

tap.test("weak lacks one eigenvector, and nothing else", function()
  local result = user:run("examine", "weak", "states=3", "threads=1", "--out", "weak")
  tap.equal(result.status, 1)
  tap.matches(result.stdout, "^TAP version 13\n.*\n1%.%.11\n")
  tap.equal(select(2, result.stdout:gsub("\nnot ok [^\n]*missing eigenvectors: 1;", "")), 2)
  tap.matches(result.stdout, "FAIL: 9 passed, 2 failed")
  tap.matches(result.stdout, "A full set of eigenvectors +FAILS +10 of 11; too few for λ = u\n")
  tap.matches(result.stdout, "Rotational invariance +yes\n.*droplet is a solution +yes")
  tap.matches(user:read "weak/index.html", "The model weak.*10 of 11")
  tap.equal(user:run("report", "weak", "--out", "again").status, 1, "the store gives it again")
  user:refused("no results of 'dropbench verify", "baseline", "--out", "weak")
end)

tap.test("the other built-in models pass, and conserve what they should", function()
  local found = examine("godunov-powell", "dim=1")
  tap.equal({ found.status, found.remarks["A full set of eigenvectors"] }, { 0, "11 of 11" })
  tap.equal(found.holds, util.merged(POWELL, { ["The exact droplet is a solution"] = "not tried" }))
  found = examine("glm", "dim=1", "ch=40", "glm_energy=true", "kappa=500")
  tap.equal({ found.status, found.remarks["A full set of eigenvectors"] }, { 0, "14 of 14" })
  tap.equal({ found.holds["Conserves momentum"], found.holds["Conserves energy"] }, { "yes", "no" })
  tap.equal(found.holds["A source limits the step"], "to 0.002 s")
  tap.equal(examine("glm", "dim=2", "regime=paper", "ch=40").holds, SOUND)
  tap.equal(examine("godunov-powell-glm", "dim=2", "kapila=false").holds, POWELL)
end)

tap.test("what a sound model lacks is stated, and fails nothing", function()
  local found = faulty("gravity=9.81", "decay=1e4", "hidden=0.3")
  tap.equal({ found.status, found.failed }, { 0, {} })
  tap.equal(found.holds, util.merged(ALONG_X, { ["Mirror symmetry"] = "no",
    ["Galilean invariance"] = "no", -- its weight does no work on the energy
    ["Conserves momentum"] = "no", ["The exact droplet is a solution"] = "no",
    ["A source limits the step"] = "to 0.0001 s" }))
  tap.equal(found.remarks["Galilean invariance"], "not in the equation of p")

  found = faulty("drag=0.3", "growth=-0.5")
  tap.equal(found.holds, util.merged(ALONG_X, { ["Galilean invariance"] = "no",
    ["The same at every time"] = "no", ["Conserves momentum"] = "no",
    ["The exact droplet is a solution"] = "only at rest",
    ["A source limits the step"] = "to 3.3 s" }))

  found = faulty("transfer=0.2", "regime=unit")
  tap.equal(found.remarks["Conserves each phase's mass"], "changed by a source; their sum is kept")
end)

tap.test("each fault fails its own check", function()
  local function fails(keys, property, ...)
    local found = faulty("regime=unit", table.unpack(keys))
    tap.equal({ found.status, found.holds[property], found.failed }, { 1, "FAILS", { ... } })
    return found
  end
  fails({ "square=-0.01" }, "Real eigenvalues",
    "order one: real eigenvalues, by their relative imaginary part")
  fails({ "square=1e-200" }, "A full set of eigenvectors", "order one: missing eigenvectors")
  fails({ "bound=2.499" }, "The speed bound holds", "order one: fastest wave over the speed bound")
  fails({ "square=100" }, "The speed bound holds", "order one: fastest wave over the speed bound",
    "the manufactured solution can be run")
  fails({ "lowest=1.25" }, "Finite terms", "order one: states at which a term is not finite",
    "the manufactured solution can be run")
  local found = fails({ "jump=0.5", "box=1" }, "Design order", "P3P3, primitive predictor: order",
    "P3P3, conservative predictor: order")
  tap.equal(found.holds["The same at every position"], "no")
end)

tap.test("the box shrinks until it resolves the model's terms, and the table says so", function()
  local found = faulty("regime=unit", "jump=0.5", "seed=2")
  tap.equal({ found.status, found.holds["The same at every position"] }, { 0, "no" })
  tap.matches(found.remarks["Design order"], "in a box of 0.1 m$")
  tap.equal(faulty("regime=unit", "jump=-0.1").holds["The speed bound holds"], "FAILS",
    "the states still fill the whole box")
  found = examine("glm", "dim=2", "regime=unit", "box=1e-4")
  tap.equal(found.holds, SOUND, "a droplet as small as the box is still found to be a solution")
end)

tap.test("mistakes are refused", function()
  user:refused("unknown model 'gml'.*glm", "examine", "gml")
  user:refused("name the model first", "examine", "ch=3")
  user:refused("absent.lua", "examine", "absent.lua")
  user:refused("must end with 'return dropbench.model", "examine", "wave.lua")
  user:refused("unknown parameter 'state'", "examine", "weak", "state=3")
  user:refused("examine chooses cells itself", "examine", "weak", "cells=3")
end)

tap.done()
