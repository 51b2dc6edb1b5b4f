local native = require "dropbench.native.model"
local tap = require "support.tap"

local function new(changes)
  local settings = { model = "glm", gamma1 = 2, pi1 = 1, gamma2 = 1.5, pi2 = 0, sigma = 2, ch = 3 }
  for key, value in pairs(changes or {}) do settings[key] = value end
  return native.new(settings)
end

local STATE = { 6, 2, 1, 0, 0, 4, 0.5, 0, 3, 4, 0.5, 0, 0, 1 }

tap.test("a state converts both ways", function()
  local model = new()
  local q = model:to_conserved(STATE)
  tap.equal({ q[1], q[2], q[3] }, { 3, 1, 4 })
  tap.near(q[6], 7 + 2 + 10, 1e-14, "internal, kinetic and surface energy")
  for i, value in ipairs(model:to_primitive(q)) do tap.near(value, STATE[i], 1e-14, i) end
end)

tap.test("axes count from 1", function()
  local model = new()
  local q = model:to_conserved(STATE)
  tap.near(model:flux(q, 1)[3], 4 + 4 - 10, 1e-14, "ρu² + p − σ|b|")
  tap.near(model:flux(q, 3)[5], 4 - 10 * 9 / 25, 1e-14, "p − σ|b| (1 − n3²)")
end)

tap.test("bad input is refused by name", function()
  tap.fails(function() new { gamma1 = 1 } end, "gamma1 must exceed 1")
  tap.fails(function() new { c_h = 1 } end, "unknown key 'c_h'")
  tap.fails(function() new():flux({ 1, 2 }, 1) end, "list of 14 numbers")
  tap.fails(function() new():products(STATE, 1) end, "list of 14 numbers")
  tap.fails(function() new():to_conserved { "6", table.unpack(STATE, 2) } end, "entry 1 ")
  for _, axis in ipairs { 0, 4, 1.5, "1" } do
    tap.fails(function() new():flux(STATE, axis) end, "axis must be 1, 2 or 3")
  end
end)

tap.done()
