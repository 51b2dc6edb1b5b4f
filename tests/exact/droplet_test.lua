-- The droplet's fast flow, against MPFR and against the equations of equilibrium.
local exact = require "dropbench.exact"
local merged = require("dropbench.util").merged
local tap = require "support.tap"

local DROPLET = {
  radius = 0.75, k_eps = 0.25, sigma = 2, p_atm = 1, alpha_min = 0.01, alpha_max = 0.99,
  rho1 = 1000, rho2 = 1,
}
local BOX = { lower = { -3, -3, -3 }, upper = { 3, 3, 3 } }

tap.test("the flow is the MPFR solution to round-off, moving through a periodic box", function()
  math.randomseed(1)
  for dim = 1, 3 do
    for _, k_eps in ipairs { 1 / 32, 0.25, 0.75 } do
      local keys = merged(DROPLET,
        { dim = dim, k_eps = k_eps, u = 3, v = -1.5, w = 0.75, ripple = 0.1 })
      local flow = exact.droplet(merged(keys, BOX, { ripple_wavenumber = math.pi / 3 }))
      for _ = 1, 8 do
        -- Binary fractions are the same as numbers and as text. At t = 9 the centre has moved so:
        local x, y, z = 3 + math.random(-64, 64) / 64, -1.5 + math.random(-32, 32) / 64, 0.625
        local state = flow(x, y, z, 9)
        local place = { x = x, y = y, z = z, t = 9, box = 6 }
        for name, value in pairs(exact.values("droplet", merged(keys, place))) do
          tap.near(state[name], value, 2e-14 * (1 + math.abs(value)), name)
        end
      end
    end
  end
end)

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

tap.test("the centre, and round-off from it, has b = 0 and the regular pressure", function()
  local flow = exact.droplet(merged(DROPLET, { k_eps = 0.5, centre = { 0.3, 0 } }))
  local phat = exact.values("droplet-pressure", { k_eps = 0.5, r = 0 }).phat
  for _, x in ipairs { 0.3, 0.1 + 0.2 } do
    tap.near(flow(x).p, 1 + 2 / 0.75 * phat, 1e-14)
    tap.equal({ flow(x).b1, flow(x).b2 }, { 0, 0 })
  end
  tap.ok(flow(0.3 + 1e-6).p > flow(0.3).p + 0.5, "the logarithm beside it")
end)

tap.test("a million cycles cost no digits", function()
  local flow = exact.droplet(merged(DROPLET, BOX, { u = 3, v = 3 }))
  tap.equal(flow(0.7, 0.1, 0, 2e6), flow(0.7, 0.1, 0, 0))
end)

tap.test("bad droplets are refused by key", function()
  for pattern, change in pairs {
    ["k_eps must be from"] = { k_eps = 0 }, ["radius must be greater"] = { radius = -1 },
    ["unknown key 'raduis'"] = { raduis = 1 }, ["sigma must be a number"] = { sigma = 0 / 0 },
    ["does not fit its periodic box"] = merged(BOX, { radius = 2 }),
    ["whole number of waves"] = merged(BOX, { ripple = 0.1, ripple_wavenumber = 1 }),
    ["both lower and upper"] = { lower = BOX.lower },
  } do
    tap.fails(function() exact.droplet(merged(DROPLET, change)) end, pattern)
  end
end)

tap.done()
