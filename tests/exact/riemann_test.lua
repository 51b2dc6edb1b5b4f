-- The Riemann problem's flow against the conservation laws, and single shocks.
local exact = require "dropbench.exact"
local merged = require("dropbench.util").merged
local tap = require "support.tap"

local function state(alpha1, rho1, rho2, u, p)
  return { alpha1 = alpha1, rho1 = rho1, rho2 = rho2, u = u, p = p }
end

local AIR = { gamma1 = 1.4, pi1 = 0, gamma2 = 1.4, pi2 = 0 }
local WATER_AIR = { gamma1 = 4.4, pi1 = 6e8, gamma2 = 1.4, pi2 = 0 }
local SOLIDS = { gamma1 = 2.43, pi1 = 5.3e9, gamma2 = 1.62, pi2 = 141e9 }
local SOD = merged(AIR, { left = state(1, 1, 1, 0, 1), right = state(0, 1, 0.125, 0, 0.1) })

local PROBLEMS = {
  ["fan, shock"] = SOD,
  ["shock, fan, in a mixture"] = merged(SOLIDS,
    { left = state(0.6, 1185, 3622, 50, 1e5), right = state(0.3, 1200, 3600, -20, 1e10) }),
  ["two fans in bubbly water"] = merged(WATER_AIR,
    { left = state(0.99, 1000, 1, -2, 1e5), right = state(0.9, 1000, 2, 3, 2e5) }),
  ["two shocks"] = merged(WATER_AIR,
    { left = state(0.5, 1000, 1, 300, 1e5), right = state(0.01, 1000, 1, -100, 1e5) }),
  ["water in tension against air"] = merged(WATER_AIR,
    { left = state(1, 1000, 1, 5, -1e6), right = state(0, 1000, 1, 0, 1e5) }),
}

local function waves_of(problem)
  local keys = {}
  for name in pairs(AIR) do keys[name] = problem[name] end
  for _, side in ipairs { "left", "right" } do
    for name, value in pairs(problem[side]) do keys[name .. "_" .. side] = value end
  end
  return exact.values("riemann", keys)
end

-- α1ρ1, α2ρ2, ρu and ρE, and their fluxes
local function conserved(f, s)
  local m1, m2 = s.alpha1 * s.rho1, (1 - s.alpha1) * s.rho2
  local energy = (m1 + m2) * s.u ^ 2 / 2 + s.alpha1 * (s.p + f.gamma1 * f.pi1) / (f.gamma1 - 1)
    + (1 - s.alpha1) * (s.p + f.gamma2 * f.pi2) / (f.gamma2 - 1)
  return { m1, m2, (m1 + m2) * s.u, energy },
    { m1 * s.u, m2 * s.u, (m1 + m2) * s.u ^ 2 + s.p, (energy + s.p) * s.u }
end

for _, name in ipairs(require("dropbench.util").sorted_keys(PROBLEMS)) do
  -- A self-similar solution has ∫ q dξ = [ξq − f] between any two rays.
  tap.test(name .. ": mass, momentum and energy are conserved", function()
    local problem = PROBLEMS[name]
    local flow, w = exact.riemann(problem), waves_of(problem)
    local rays = { w.head_left - 1, w.head_left, w.tail_left, w.u_star, w.tail_right, w.head_right,
      w.head_right + 1 }
    local sum, size, panels = { 0, 0, 0, 0 }, { 0, 0, 0, 0 }, 400
    for piece = 1, #rays - 1 do
      local h = (rays[piece + 1] - rays[piece]) / panels
      for i = 0, 2 * panels - 1 do -- two Gauss points a panel
        local xi = rays[piece] + h * (i // 2 + 0.5 + (i % 2 - 0.5) / math.sqrt(3))
        for k, q in ipairs((conserved(problem, flow(2 * xi, 0, 0, 2)))) do
          sum[k], size[k] = sum[k] + q * h / 2, size[k] + math.abs(q) * h / 2
        end
      end
    end
    local q_left, f_left = conserved(problem, problem.left)
    local q_right, f_right = conserved(problem, problem.right)
    for k = 1, 4 do
      local wanted = rays[#rays] * q_right[k] - f_right[k] - rays[1] * q_left[k] + f_left[k]
      tap.near(sum[k], wanted, 1e-11 * size[k], "law " .. k) -- the rule's error is about 400⁻⁴
    end
  end)
end

tap.test("a fan in an ideal gas is the closed form to round-off, down to a near vacuum", function()
  local flow = exact.riemann(merged(AIR,
    { left = state(0.5, 1, 1, -3.5, 0.4), right = state(0.5, 1, 1, 3.5, 0.4) }))
  local a0 = math.sqrt(1.4 * 0.4)
  for i = 0, 40 do
    local xi = -4.2 + i * 0.1
    local a = (2 * a0 + 0.4 * (-3.5 - xi)) / 2.4
    local s = flow(xi, 0, 0, 1)
    tap.near(s.u, xi + a, 1e-14)
    tap.near(s.p / (0.4 * (a / a0) ^ 7), 1, 1e-12) -- 7/a times the round-off of ξ
    tap.near(s.rho1 / (a / a0) ^ 5, 1, 1e-12)
  end
end)

tap.test("the flow is the same along any axis, and carries what is passive", function()
  local along_x = exact.riemann(SOD)
  for axis, turn in pairs { y = { 0, 1, 0, "v" }, z = { 0, 0, 1, "w" } } do
    local flow = exact.riemann(merged(SOD, {
      axis = axis, position = 1,
      left = merged(SOD.left, { u = 7, c = 1 }), right = merged(SOD.right, { u = -7 }),
    }))
    for _, x in ipairs { -2, -0.5, 0.5, 1.5, 2 } do
      local wanted = along_x(x, 0, 0, 1)
      wanted[turn[4]], wanted.u, wanted.c = wanted.u, x < 0.9 and 7 or -7, x < 0.9 and 1 or 0
      tap.equal(flow(9, turn[2] * (x + 1), turn[3] * (x + 1), 1), wanted)
    end
  end
end)

tap.test("at t = 0 there are the two states; a contact alone only moves", function()
  local sod = exact.riemann(SOD)
  tap.equal({ sod(-1e-300).p, sod(0).p }, { 1, 0.1 })
  local contact = exact.riemann(merged(WATER_AIR,
    { left = state(0.9, 1000, 1, 3, 1e5), right = state(0.1, 900, 2, 3, 1e5) }))
  tap.equal(contact(2.9, 0, 0, 1), contact(-1))
  tap.equal(contact(3.1, 0, 0, 1), contact(1))
end)

tap.test("a vacuum is refused from the speed at which it forms, and not before", function()
  local critical = 5 * (math.sqrt(1.4) + math.sqrt(1.12))
  tap.ok(exact.values("riemann", { u_right = critical * (1 - 1e-3) }).p_star > 0)
  tap.fails(function() exact.values("riemann", { u_right = critical * (1 + 1e-9) }) end, "vacuum")
  tap.fails(function()
    exact.riemann(merged(SOD, { right = merged(SOD.right, { u = 20 }) }))
  end, "a vacuum forms")
end)

tap.test("bad states are refused by key", function()
  for pattern, change in pairs {
    ["p_left %+ pi1 must be positive"] = { left = merged(SOD.left, { p = 0 }) },
    ["alpha1_right must be from"] = { right = merged(SOD.right, { alpha1 = 2 }) },
    ["b1 must be zero"] = { left = merged(SOD.left, { b1 = 1 }) },
    ["gamma2 must be greater than 1"] = { gamma2 = 1 }, ["axis must be one of"] = { axis = 1 },
  } do
    tap.fails(function() exact.riemann(merged(SOD, change)) end, pattern)
  end
  tap.fails(function() exact.riemann(SOD)(0, 0, 0, -1) end, "time")
end)

tap.test("the shock of the paper's water column has the independently computed state", function()
  tap.equal(exact.decimals("shock", {}, 7).speed, "447.7817")
  tap.equal(exact.decimals("shock", {}, 8).p, "182163.94")
  tap.equal(exact.decimals("shock", {}, 8).rho1, "998.23712")
  local behind = exact.decimals("shock", {}, 7)
  tap.equal({ behind.u, behind.rho2, behind.alpha1 }, { "154.1980", "1.799777", "1.525170e-05" })
end)

tap.test("Mach 2 in air gives 4.5 times the pressure and 8/3 the density", function()
  for mach_of, alpha1 in pairs { fluid2 = 0, mixture = 0, fluid1 = 1 } do
    local shock = exact.shock(merged(AIR,
      { mach = 2, mach_of = mach_of, alpha1 = alpha1, p = 1, rho1 = 1.4, rho2 = 1.4 }))
    tap.equal({ shock.speed, shock.behind.p, shock.behind.u }, { 2, 4.5, 1.25 })
    tap.near(shock.behind[alpha1 == 1 and "rho1" or "rho2"], 1.4 * 8 / 3, 1e-15)
  end
  tap.equal(exact.shock { mach = 1, mach_of = "mixture" }.behind.u, 0)
  tap.fails(function() exact.shock { mach = 0.9 } end, "mach must be at least 0.9958")
end)

tap.test("a shock's two states make a Riemann problem with that shock alone", function()
  local ahead = state(0.5, 1185, 3622, 0, 1e5)
  local shock = exact.shock(merged(SOLIDS, ahead, { mach = 1.5, mach_of = "mixture" }))
  local w = waves_of(merged(SOLIDS, { left = shock.behind, right = ahead }))
  tap.near(w.p_star / shock.behind.p, 1, 1e-14)
  tap.near(w.head_right / shock.speed, 1, 1e-14)
end)

tap.done()
