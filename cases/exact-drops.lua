-- Every field of the droplet and of the ellipse, against its definition evaluated the slow way.
local agreement = require "dropbench.studies.agreement"

local exact, merged, integral = dropbench.exact, dropbench.merged, agreement.integral
local cos, exp, sin, sqrt, pi = math.cos, math.exp, math.sin, math.sqrt, math.pi

-- No two values are alike, and none is 0 or 1, so that a lost factor or a wrong index shows.
local FLUIDS = { sigma = 2.5, p_atm = 1.5, alpha_min = 0.02, alpha_max = 0.95, rho1 = 9, rho2 = 4 }
local DROPLET = merged(FLUIDS, { radius = 0.75, u = 3, v = -1.5, w = 0.625, ripple = 0.1 })
local AXES = { "x", "y", "z" }
local DEFINITION = agreement.round_off(1e-12, "of sums of a thousand terms and at steep slopes")

local function gaussian(z) return exp(-z * z) / sqrt(pi) end

-- p̂ = ∫_r^∞ E(s)/s ds, in ln s
local function phat(r, k)
  local from = math.max(r, 1 - 7 * k)
  return integral(function(s) return gaussian((exp(s) - 1) / k) / k end, math.log(from),
    math.log(math.max(from, 1 + 7 * k)), 200)
end

-- At z thicknesses from the interface, from ∇z and p − p_atm.
local function state(keys, z, gradient, overpressure)
  local c = integral(gaussian, math.max(z, -7), math.max(z, 7), 100)
  return {
    rho1 = keys.rho1, rho2 = keys.rho2, u = keys.u or 0, v = keys.v or 0, w = keys.w or 0,
    p = keys.p_atm + overpressure, c = c, alpha1 = c * keys.alpha_max + (1 - c) * keys.alpha_min,
    b1 = -gaussian(z) * gradient[1], b2 = -gaussian(z) * gradient[2],
    b3 = -gaussian(z) * gradient[3],
  }
end

local function droplet_at(keys, x, y, z)
  local r, eps = sqrt(x * x + y * y + z * z), keys.k_eps * keys.radius
  local s = state(keys, (r - keys.radius) / eps, { x / r / eps, y / r / eps, z / r / eps },
    (keys.dim - 1) * keys.sigma / keys.radius * phat(r / keys.radius, keys.k_eps))
  s.rho1 = s.rho1 * (1 + keys.ripple * sin(pi / 3 * (2 * x + y)) * cos(pi / 3 * (x - 2 * y)))
  s.rho2 = s.rho2 * (1 + keys.ripple * sin(pi / 3 * (x - 2 * y)) * cos(pi / 3 * (2 * x + y)))
  return s
end

local OFFSETS = { { 0.02, -0.01, 0.015 }, { -0.5, 0.3, 0.4 }, { 0.7, -0.35, -0.1 }, { 1, 0.9, 0.2 },
  { -2.9, 0.1, 2.8 } }
local NO_PSI = { psi1 = 0, psi2 = 0, psi3 = 0 }

local function compare_droplet(compare, keys, box)
  local time, centre, velocity = 4.25, { 0.25, -0.5, 0.125 }, { keys.u, keys.v, keys.w }
  local flow = exact.droplet(merged(keys, { centre = centre, ripple_wavenumber = pi / 3 },
    box > 0 and { lower = { -1, -2, -4 }, upper = { box - 1, box - 2, box - 4 } } or {}))
  for i, offset in ipairs(OFFSETS) do
    local inside, place, x = { 0, 0, 0 }, { t = time, box = box }, {}
    for d, axis in ipairs(AXES) do
      inside[d] = d <= keys.dim and offset[d] or 0
      place[axis] = offset[d] + velocity[d] * time + (i - d - 1) * box
      x[d] = place[axis] + centre[d]
    end
    local expected = droplet_at(keys, table.unpack(inside))
    compare("flow", flow(x[1], x[2], x[3], time), merged(expected, NO_PSI))
    compare("formula", exact.values("droplet", merged(keys, place)), expected)
  end
end

local function droplet(t)
  for dim = 1, 3 do
    agreement.check(t, dim .. "-D: every field, of the flow and the formula", DEFINITION,
      function(compare)
        compare_droplet(compare, merged(DROPLET, { dim = dim, k_eps = 0.1 }), 0)
        compare_droplet(compare, merged(DROPLET, { dim = dim, k_eps = 0.25 * dim }), 6)
      end)
  end
  agreement.check(t, "the centre, the edge of the box, and a million cycles", DEFINITION,
    function(compare)
      local keys = merged(FLUIDS, { radius = 0.75, k_eps = 0.5, u = 3 })
      local box = { centre = { 0.3, 0 }, lower = { -3, -3 }, upper = { 3, 3 } }
      local flow = exact.droplet(merged(keys, box))
      -- The limit of p̂ + A ln r is ∫ E/s from 1, and ∫ (E − A)/s up to there.
      local function regular(s) return (gaussian(2 * s - 2) - gaussian(2)) * 2 / s end
      local limit = phat(1, 0.5) + integral(regular, 0, 1, 50)
      local centre = state(keys, -2, { 0, 0, 0 }, keys.sigma / 0.75 * limit)
      compare("flow", { flow(0.3), flow(0.1 + 0.2), flow(0.3 + 7e-10) }, { centre, centre, centre })
      compare("formula", exact.values("droplet", keys), centre)
      compare("beside the centre, b", flow(0.3, 8e-10).b2, -gaussian(2 - 1.6e-9 / 0.75) / 0.375)
      compare("cycles", flow(0.7, 0.1, 0, 2e6), flow(0.7, 0.1, 0, 0))
      for _, x in ipairs { -3, 3, 9 } do
        compare("edge", exact.values("droplet", merged(keys, { x = x, box = 6 })).b1,
          -gaussian(6) / 0.375, gaussian(6))
      end
    end)
end

-- On the ellipse the weight is singular, and leaves the local curvature. Elsewhere the trapezoidal
-- rule errs by exp(−points × distance / longer axis), which is e^−50 at worst here.
local function curvature(e, x, y, on_ellipse)
  if on_ellipse then return e.rx * e.ry / ((x * e.ry / e.rx) ^ 2 + (y * e.rx / e.ry) ^ 2) ^ 1.5 end
  local length, turning = 0, 0
  for i = 1, 5000 do
    local cosine, sine = cos(pi * i / 2500), sin(pi * i / 2500)
    local w = 1 / ((x - e.rx * cosine) ^ 2 + (y - e.ry * sine) ^ 2)
    local q2 = (e.rx * sine) ^ 2 + (e.ry * cosine) ^ 2
    length, turning = length + w * sqrt(q2), turning + w * e.rx * e.ry / q2
  end
  return turning / length
end

-- In the ellipse's own axes, with R_ψ = r/m and m² = (x/Rx)² + (y/Ry)².
local function compare_ellipse(compare, e, flow, m, s)
  local cosine, sine = cos(math.rad(e.angle)), sin(math.rad(e.angle))
  local function turned(x, y) return cosine * x - sine * y, sine * x + cosine * y end
  local x, y = m * e.rx * cos(s), m * e.ry * sin(s)
  local r = sqrt(x * x + y * y)
  local function slope(a, axis) return (a / r * (1 - 1 / m) + r * a / axis ^ 2 / m ^ 3) / e.eps end
  local gx, gy = turned(slope(x, e.rx), slope(y, e.ry))
  local expected = state(e, (r - r / m) / e.eps, { gx, gy, 0 },
    e.sigma * curvature(e, x, y, m == 1) * phat(m, e.eps * m / r))
  x, y = turned(x, y)
  compare(("m = %g, s = %g:"):format(m, s),
    flow(e.centre[1] + 2 * e.u + x, e.centre[2] + 2 * e.v + y, 5, 2), merged(expected, NO_PSI))
end

local function ellipse(t)
  local moving = merged(FLUIDS, { centre = { 1, -0.5 }, u = 0.25, v = -2 })
  local criteria = { at_most = 1e-11, reason = "The tables of p̂ are within 1e-13, and round-off "
    .. "in the series for the curvature grows with the ratio of the axes." }
  for _, shape in ipairs {
    { rx = 3, ry = 2, eps = 0.8, angle = 30 }, { rx = 0.2, ry = 2, eps = 0.1, angle = -470 },
    { rx = 2, ry = 2, eps = 0.8, angle = 10 },
  } do
    local e = merged(moving, shape)
    agreement.check(t, ("axes %g and %g: every field"):format(e.rx, e.ry), criteria,
      function(compare)
        local flow, reach = exact.ellipse(e), sqrt(e.rx * e.ry)
        for _, m in ipairs { 0.02, 0.5, 0.9, 1, 1.1, 1.5 } do
          for _, s in ipairs { 0, 0.4, pi / 2, 4 } do compare_ellipse(compare, e, flow, m, s) end
        end
        local k = e.eps / reach
        local limit = exact.values("droplet-pressure", { k_eps = k, r = 0 }).phat
        compare("centre", flow(1, -0.5),
          state(e, -1 / k, { 0, 0, 0 }, e.sigma * curvature(e, 0, 0) * limit))
      end)
  end
end

return dropbench.case {
  title = "The droplet and the ellipse are their definitions",
  description = "The exact solutions read tables and sum series. Here each field is computed again "
    .. "by plain quadrature. Nothing is simulated.",
  studies = {
    { name = "droplet", title = "A moving droplet, in free space and in a box", run = droplet },
    { name = "ellipse", title = "A turned ellipse: wide, tall and round", run = ellipse },
  },
}
