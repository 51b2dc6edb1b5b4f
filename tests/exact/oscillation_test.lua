-- The diffuse column's periods, against independent values and the limits with closed forms.
local dropbench = require "dropbench"
local tap = require "support.tap"

local exact, merged = dropbench.exact, dropbench.merged
local period = exact.oscillation_period

local function rayleigh(m, radius, sigma, rho)
  return 2 * math.pi / math.sqrt(m * (m * m - 1) * sigma / (rho * radius ^ 3))
end

tap.test("the paper's fluids have the independently computed periods", function()
  for _, row in ipairs(dropbench.reference "independent/oscillation-periods.csv") do
    local keys = { radius = math.sqrt(row.radius_squared), eps = row.eps }
    tap.near(period(merged(keys, { compressible = row.compressible })), row.period, 5e-9)
  end
end)

tap.test("a sharp interface gives Rayleigh's period, for drops and bubbles of any mode", function()
  for _, mode in ipairs { 2, 3, 7, 100 } do
    for _, rho1 in ipairs { 0.01, 800 } do
      local found = exact.values("oscillation-period",
        { mode = mode, eps = 0, radius = 2, sigma = 5, rho1 = rho1, rho2 = 3 })
      tap.near(found.period / rayleigh(mode, 2, 5, rho1 + 3), 1, 1e-11)
      tap.near(found.rayleigh_period / rayleigh(mode, 2, 5, rho1 + 3), 1, 1e-11)
    end
  end
end)

tap.test("a thin interface departs from the sharp one in proportion to its thickness", function()
  for _, compressible in ipairs { false, true } do
    local function at(eps) return period { mode = 3, eps = eps, compressible = compressible } end
    tap.near((at(2e-7) - at(0)) / (at(1e-7) - at(0)), 2, 0.01) -- the next order is 1e-3 of it
  end
end)

-- With one density, Green's function (r</r>)^m gives ω²/ω_R² = 1 − m E|r − r'|/R + …, where r and
-- r' are drawn from the Gaussian |b|, so that E|r − r'| = √(2/π) ε.
tap.test("between equal densities the first correction is that of perturbation theory", function()
  for _, mode in ipairs { 2, 5 } do
    local found = period { mode = mode, radius = 1, eps = 1e-4, sigma = 1, rho1 = 1, rho2 = 1 }
    tap.near((found / rayleigh(mode, 1, 1, 2) - 1) / 1e-4, mode / math.sqrt(2 * math.pi), 2e-3)
  end
end)

-- For small x = ωR/a the outer fluid's added mass, ρ/m, gains the factor 1 + x²/(2m (m − 1)), and
-- the imaginary part π x^2m / (2^(2m−1) m! (m − 1)!). Here m = 2 and the inside has no mass.
tap.test("a bubble radiates sound as a quadrupole", function()
  local found = exact.values("oscillation-period", {
    compressible = true, eps = 0, radius = 1, sigma = 1, alpha_min = 0, alpha_max = 1,
    rho1 = 1e-12, rho2 = 6, gamma2 = 2, p_atm = 3e4,
  })
  local x = 0.01 -- ω = 1 and a = 100
  tap.near((found.period / (2 * math.pi) - 1) / (x ^ 2 / 8), 1, 1e-3)
  tap.near(found.damping_rate / (math.pi * x ^ 4 / 32), 1, 1e-3)
end)

tap.test("a thick interface gets fewer digits, and an error estimate to match", function()
  local values, errors = exact.decimals("oscillation-period", { eps = 9e-4 })
  tap.ok(#values.period < #exact.decimals("oscillation-period").period - 3, values.period)
  tap.ok(tonumber(errors.period) > 1e-12 and tonumber(errors.period) < 1e-6, errors.period)
end)

tap.test("bad columns are refused by key", function()
  for pattern, keys in pairs {
    ["mode must be a whole number"] = { mode = 1 }, ["from 2 to 100, not 2.5"] = { mode = 2.5 },
    ["eps/radius must be"] = { eps = 2e-3 }, ["sigma must be greater"] = { sigma = 0 },
    ["unknown compressible"] = { compressible = 1 }, ["p_atm %+ pi2"] = { p_atm = -1 },
  } do
    tap.fails(function() period(keys) end, pattern)
  end
end)

tap.done()
