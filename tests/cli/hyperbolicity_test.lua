-- The checks of hyperbolicity can fail: for the paper's misprints, and for faults in the solver.
local User = require "cli.user"
local tap = require "support.tap"

local user = User.new()

-- The names of the checks that fail after this Lua has changed what the case rests on.
local function failures(change)
  user:write("changed.lua",
    change .. '\nreturn require("dropbench.case.catalogue").load "hyperbolicity"')
  local failed = {}
  for _, study in ipairs(user:json("verify", "changed.lua", "states=2").cases[1].studies) do
    for _, check in ipairs(study.checks) do
      if check.verdict == "fail" then table.insert(failed, check.name) end
    end
  end
  return table.concat(failed, "\n")
end

local AS_PRINTED = [[
  local paper, name = require "dropbench.maths.eigen.paper", %q
  local corrected = paper[name]
  paper[name] = function(symbols) return corrected(symbols, true) end]]

-- The statement may change `r`, the result of a method of the model, along `axis`.
local FAULTY = [[
  local methods, name = debug.getregistry()["dropbench.model"].__index, %q
  local sound = methods[name]
  methods[name] = function(model, state, axis, d)
    local r = sound(model, state, axis, d)
    %s
    return r
  end]]

local function with_fault(method, statement)
  return failures('require "dropbench.native.model"\n' .. FAULTY:format(method, statement))
end

tap.test("nothing fails unchanged", function() tap.equal(failures "", "") end)

tap.test("the paper's matrix fails as printed", function()
  tap.equal(failures(AS_PRINTED:format "powell_matrix"),
    "Godunov–Powell: error of the corrected matrix C1\n"
      .. "Godunov–Powell: largest error of C1 as printed")
end)

tap.test("the paper's GLM eigenvectors fail as printed", function()
  tap.equal(failures(AS_PRINTED:format "glm_vectors"),
    "GLM: error of the 14 corrected eigenvectors\n"
      .. "GLM: largest error of the eigenvectors as printed")
end)

tap.test("a solver without the Godunov–Powell products fails", function()
  local failed = with_fault("products", "r[3], r[4], r[5], r[6] = 0, 0, 0, 0")
  tap.matches(failed, "Godunov–Powell: independent eigenvectors")
  tap.matches(failed, "Godunov–Powell: error of the 11 eigenvectors")
end)

tap.test("a flux of b that is wrong by 0.01% fails, along x or along z alone", function()
  tap.matches(with_fault("flux", "r[7 + axis] = 1.0001 * r[7 + axis]"),
    "weak: error of the paper's eigenvalues")
  tap.matches(with_fault("flux", "if axis == 3 then r[10] = 1.0001 * r[10] end"),
    "^weak: distance of the matrices along y and z")
end)

tap.test("a wrong predictor, a wrong speed and a NaN each fail", function()
  tap.matches(with_fault("primitive_rate", "r[6] = 1.0001 * r[6]"), "the predictor's matrix")
  tap.matches(with_fault("signal_speed", "r = 0.9999 * r"), "fastest speed")
  tap.matches(with_fault("flux", "r[1] = 0 / 0"), "GLM: independent eigenvectors")
end)

tap.done()
