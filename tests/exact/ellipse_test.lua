-- The ellipse's initial data, against its definition evaluated the slow way.
local exact = require "dropbench.exact"
local merged = require("dropbench.util").merged
local tap = require "support.tap"

local FLUIDS = { sigma = 60, p_atm = 0, alpha_min = 0.01, alpha_max = 0.99, rho1 = 1000, rho2 = 1 }
local PAPER = merged(FLUIDS, { rx = 3, ry = 2, eps = 0.5 })
local paper = exact.ellipse(PAPER)

local function phat(r, k) return exact.values("droplet-pressure", { r = r, k_eps = k }).phat end

-- The trapezoidal rule errs by exp(−points × distance / longer axis): e^−50 at worst here.
local function pressure(e, x, y)
  local length, turning = 0, 0
  for i = 1, 10000 do
    local s = 2 * math.pi * i / 10000
    local w = 1 / ((x - e.rx * math.cos(s)) ^ 2 + (y - e.ry * math.sin(s)) ^ 2)
    local q2 = (e.rx * math.sin(s)) ^ 2 + (e.ry * math.cos(s)) ^ 2
    length, turning = length + w * math.sqrt(q2), turning + w * e.rx * e.ry / q2
  end
  local scaled = math.sqrt((x / e.rx) ^ 2 + (y / e.ry) ^ 2)
  return e.sigma * turning / length * phat(scaled, e.eps * scaled / math.sqrt(x * x + y * y))
end

tap.test("the pressure is its definition, inside and outside, wide and tall", function()
  for _, shape in ipairs { PAPER, merged(FLUIDS, { rx = 1, ry = 10, eps = 0.1 }) } do
    local flow = exact.ellipse(shape)
    for _, scaled in ipairs { 0.02, 0.5, 0.95, 1.05, 1.3 } do
      for _, s in ipairs { 0, 0.4, math.pi / 2, 2.5, 4 } do
        local x, y = scaled * shape.rx * math.cos(s), scaled * shape.ry * math.sin(s)
        tap.near(flow(x, y).p, pressure(shape, x, y), 1e-12 * shape.sigma)
      end
    end
  end
end)

tap.test("on the ellipse, where the weight is singular, the curvature is the local one", function()
  for s = 0, 6, 0.5 do
    local x, y = 3 * math.cos(s), 2 * math.sin(s)
    local curvature = 6 / ((3 * math.sin(s)) ^ 2 + (2 * math.cos(s)) ^ 2) ^ 1.5
    tap.near(paper(x, y).p, 60 * curvature * phat(1, 0.5 / math.sqrt(x * x + y * y)), 6e-11)
    tap.near(paper(x, y).alpha1, 0.5, 1e-14)
  end
end)

tap.test("the shape turns anticlockwise, and b is the gradient of c", function()
  local turned, h = exact.ellipse(merged(PAPER, { angle = 30, centre = { 1, 0 } })), 1e-5
  local cosine, sine = math.sqrt(3) / 2, 0.5
  for _, point in ipairs { { 2.8, 0.3 }, { -1, 1.7 }, { 2, -2 } } do
    local x, y = 1 + cosine * point[1] - sine * point[2], sine * point[1] + cosine * point[2]
    tap.near(turned(x, y).p, paper(point[1], point[2]).p, 1e-12)
    tap.near(turned(x, y).b1, (turned(x + h, y).c - turned(x - h, y).c) / (2 * h), 1e-9)
    tap.near(turned(x, y).b2, (turned(x, y + h).c - turned(x, y - h).c) / (2 * h), 1e-9)
  end
end)

tap.test("with equal axes it is the droplet, the centre included", function()
  local circle = exact.ellipse(merged(FLUIDS, { rx = 2, ry = 2, eps = 0.8, angle = 10 }))
  local droplet = exact.droplet(merged(FLUIDS, { radius = 2, k_eps = 0.4 }))
  for _, x in ipairs { 0, 0.1, 1.5, 2, 3 } do
    for name, value in pairs(droplet(x, x / 2)) do
      tap.near(circle(x, x / 2)[name], value, 1e-13, name)
    end
  end
end)

tap.test("bad ellipses are refused by key", function()
  for pattern, change in pairs {
    ["rx/ry must be from"] = { rx = 21 }, ["eps must be from"] = { eps = 0 },
    ["ry must be greater"] = { ry = -2 }, ["angle must be finite"] = { angle = math.huge },
    ["long in y"] = { angle = 90, lower = { -4, -4 }, upper = { 4, 4 } },
  } do
    tap.fails(function() exact.ellipse(merged(PAPER, change)) end, pattern)
  end
end)

tap.done()
