-- The Riemann problem's flow against the conservation laws. The case `exact-riemann` holds each
-- field against the relations across its wave.
local exact = require "dropbench.problem.exact"
local flows = require "dropbench.problem.flows"
local merged = require("dropbench.base.util").merged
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

for _, name in ipairs(require("dropbench.base.util").sorted_keys(PROBLEMS)) do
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

tap.test("a shock's two states make a Riemann problem with that shock alone", function()
  local ahead = state(0.5, 1185, 3622, 0, 1e5)
  local shock = exact.shock(merged(SOLIDS, ahead, { mach = 1.5, mach_of = "mixture" }))
  local w = waves_of(merged(SOLIDS, { left = shock.behind, right = ahead }))
  tap.near(w.p_star / shock.behind.p, 1, 1e-14)
  tap.near(w.head_right / shock.speed, 1, 1e-14)
end)

tap.test("a run refuses the other model's solution, and old descriptions are Kapila's", function()
  local keys = merged(SOLIDS, { left = state(0.5, 1185, 3622, 0, 1e9),
    right = state(0.5, 1185, 3622, 0, 1e5) })
  local function of(kapila) return exact.riemann(merged(keys, { kapila = kapila })) end
  tap.fails(function() flows.check_model(of(nil), false) end, "the key kapila = p.kapila")
  tap.fails(function() flows.check_model(of(false), true) end, "solution is for kapila=false")
  flows.check_model(of(false), false)
  tap.equal(flows.description(of(true), { sigma = 0 }), flows.description(of(nil), { sigma = 0 }))
  tap.matches(flows.description(of(false), { sigma = 0 }), "kapila=false")
end)

tap.done()
