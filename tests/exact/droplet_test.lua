-- The droplet's fast flow, against the equations of equilibrium. The case `exact-drops` holds each
-- field against its definition.
local exact = require "dropbench.problem.exact"
local merged = require("dropbench.base.util").merged
local tap = require "support.tap"

local DROPLET = {
  radius = 0.75, k_eps = 0.25, sigma = 2, p_atm = 1, alpha_min = 0.01, alpha_max = 0.99,
  rho1 = 1000, rho2 = 1,
}

tap.test("b is the gradient of c, and pressure balances the capillary stress", function()
  local h = 1e-5
  for dim = 1, 3 do
    local flow = exact.droplet(merged(DROPLET, { dim = dim }))
    local function derivative(axis, of)
      local low, high = { 0.6, -0.3, 0.2 }, { 0.6, -0.3, 0.2 }
      low[axis], high[axis] = low[axis] - h, high[axis] + h
      return (of(flow(table.unpack(high))) - of(flow(table.unpack(low)))) / (2 * h)
    end
    for i = 1, dim do
      local force = 0
      for j = 1, dim do
        force = force + derivative(j, function(s)
          local size = math.sqrt(s.b1 ^ 2 + s.b2 ^ 2 + s.b3 ^ 2)
          local pressure = i == j and s.p - DROPLET.sigma * size or 0
          return pressure + DROPLET.sigma * s["b" .. i] * s["b" .. j] / size
        end)
      end
      -- Central differences err by h²/6 times third derivatives of up to 1e3.
      tap.near(force, 0, 1e-7, "force")
      tap.near(flow(0.6, -0.3, 0.2)["b" .. i], derivative(i, function(s) return s.c end), 1e-7)
    end
  end
end)

tap.done()
