-- Gravity in a set-up: its refusals, and its part in a run's identity.
local User = require "cli.user"
local tap = require "support.tap"

local CASE = [[
return dropbench.case { title = "Falling", parameters = { cells = 2, degree = 1, t_end = 0.1 },
  setup = function()
    return { domain = { lower = 0, upper = 1 }, gravity = %s,
      fluids = { gamma1 = 3, pi1 = 1, gamma2 = 1.4, pi2 = 0 },
      initial = function() return { rho1 = 2, rho2 = 1, p = 1, alpha1 = 0.5 } end }
  end }]]

local function with_gravity(user, gravity)
  user:write("fall.lua", CASE:format(gravity))
  return user
end

tap.test("bad gravity is refused by name", function()
  local user = User.new()
  for _, bad in ipairs {
    { "{ -9.81 }", "with dim=2, gravity must be a list of 2 or 3 numbers" },
    { "{ 0, 0, 0, 1 }", "gravity must be a list of 2 or 3 numbers" },
    { "{ 0, 1, z = 2 }", "gravity must be a list of 2 or 3 numbers" },
    { "{ 0, 0 / 0 }", "component 2 of gravity must be a finite number" },
    { "{ '1', 0 }", "component 1 of gravity must be a finite number" },
    { "{ 0, 0, -9.81 }", "a 2%-D run has no velocity along z" },
    { "-9.81", "gravity" },
  } do
    local result = with_gravity(user, bad[1]):run("run", "fall.lua")
    tap.equal(result.status, 2, bad[1])
    tap.matches(result.stderr, bad[2])
  end
end)

tap.test("a checkpoint serves only the gravity that it was made with", function()
  for _, pair in ipairs {
    { "nil", "{ 0, -1 }", "its gravity is unset, not 0,%-1,0" },
    { "{ 0, -1 }", "nil", "its gravity is 0,%-1,0, not unset" },
    { "{ 0, -1 }", "{ 0, -2 }", "its gravity is 0,%-1,0, not 0,%-2,0" },
  } do
    local user = User.new()
    with_gravity(user, pair[1]):json("run", "fall.lua", "max_steps=1", "--checkpoint", "c.h5")
    local result = with_gravity(user, pair[2]):run("run", "fall.lua", "--checkpoint", "c.h5")
    tap.equal(result.status, 2, result.stderr)
    tap.matches(result.stderr, pair[3])
  end
end)

tap.test("export tells another solver the gravity, unless it is zero", function()
  local function exported(gravity)
    return with_gravity(User.new(), gravity):json("export", "fall.lua", "--out", "a.csv").gravity
  end
  tap.equal(exported "{ 0, -9.81 }", { 0, -9.81, 0 })
  tap.equal(exported "{ 0, 0 }", nil)
end)

tap.done()
