-- The periods of the diffuse column, against independent values and the limits with closed forms.
local agreement = require "dropbench.studies.agreement"

local exact, merged = dropbench.exact, dropbench.merged
local period = exact.oscillation_period

-- That of reference/independent/oscillation-modes.csv
local COLUMN = {
  radius = 1.5, sigma = 2.5, alpha_min = 0.02, alpha_max = 0.95, gamma1 = 3, pi1 = 5, gamma2 = 1.4,
  pi2 = 2,
}

local function rayleigh(m, radius, sigma, rho)
  return 2 * math.pi / math.sqrt(m * (m * m - 1) * sigma / (rho * radius ^ 3))
end

local function independent(t)
  agreement.check(t, "periods of the paper's fluids",
    { at_most = 5e-9, unit = "s", reason = "The values have six digits." }, function(compare)
      for i, row in ipairs(dropbench.reference "independent/oscillation-periods.csv") do
        compare("row " .. i, period { radius = math.sqrt(row.radius_squared), eps = row.eps,
          compressible = row.compressible }, row.period, 1)
      end
    end)
  agreement.check(t, "periods and damping rates where sound is slow",
    { at_most = 1e-10, reason = "Both sides have twelve digits, of which the last is unsure." },
    function(compare)
      for i, row in ipairs(dropbench.reference "independent/oscillation-modes.csv") do
        local keys = merged(COLUMN, row)
        keys.period, keys.damping_rate = nil, nil
        compare("row " .. i, exact.values("oscillation-period", keys), {
          period = row.period, damping_rate = row.damping_rate,
          rayleigh_period = rayleigh(row.mode, 1.5, 2.5, 0.97 * row.rho1 + 1.03 * row.rho2),
        })
      end
    end)
end

local function limits(t)
  agreement.check(t, "a sharp drop or bubble has Rayleigh's period",
    { at_most = 1e-11, reason = "The result has twelve digits." }, function(compare)
      for _, mode in ipairs { 2, 7, 100 } do
        for _, rho1 in ipairs { 0.01, 800 } do
          local keys = { mode = mode, eps = 0, radius = 2, sigma = 5, rho1 = rho1, rho2 = 3 }
          compare("mode " .. mode, period(keys) / rayleigh(mode, 2, 5, rho1 + 3), 1, 1)
        end
      end
    end)

  -- With one density, Green's function (r</r>)^m gives ω²/ω_R² = 1 − m E|r − r'|/R + …, where r and
  -- r' are drawn from the Gaussian |b|, so that E|r − r'| = √(2/π) ε.
  for _, mode in ipairs { 2, 5 } do
    local found = period { mode = mode, radius = 1, eps = 1e-4, sigma = 1, rho1 = 1, rho2 = 1 }
    t:expect(("mode %d, equal densities: first correction in ε"):format(mode),
      (found / rayleigh(mode, 1, 1, 2) - 1) / 1e-4,
      { near = mode / math.sqrt(2 * math.pi), within = 2e-3, reason = "The next is about m²ε." })
  end

  -- For small x = ωR/a the outer fluid's added mass, ρ/m, gains the factor 1 + x²/(2m (m − 1)), and
  -- the imaginary part π x^2m / (2^(2m−1) m! (m − 1)!). Here m = 2 and the inside has no mass.
  local found = exact.values("oscillation-period", {
    compressible = true, eps = 0, radius = 1, sigma = 1, alpha_min = 0, alpha_max = 1,
    rho1 = 1e-12, rho2 = 6, gamma2 = 2, p_atm = 3e4,
  })
  local x = 0.01 -- ω = 1 and a = 100
  t:expect("a bubble's longer period and its damping, over a quadrupole's", {
    (found.period / (2 * math.pi) - 1) / (x ^ 2 / 8), found.damping_rate / (math.pi * x ^ 4 / 32),
  }, { near = 1, within = 1e-3, reason = "The next terms are x² ln x of these." })

  -- The same ρ and a from equal parts of two gases, with the mean Π of Allaire's model.
  local frozen = exact.values("oscillation-period", {
    compressible = true, kapila = false, eps = 0, radius = 1, sigma = 1, alpha_min = 0.5,
    alpha_max = 1, rho1 = 1e-12, rho2 = 12, gamma1 = 2, gamma2 = 2, pi1 = 4e4, p_atm = 1e4,
  })
  t:expect("Allaire's model: a bubble's damping, over a quadrupole's",
    frozen.damping_rate / (math.pi * x ^ 4 / 32),
    { near = 1, within = 1e-3, reason = "As above. Wood's speed would give 3.2." })
end

local function doubt(t)
  local thin, thin_errors = exact.decimals("oscillation-period")
  local thick, errors = exact.decimals("oscillation-period", { eps = 9e-4 })
  local function digits(text) return #text:gsub("^[0.]*", "") end
  t:expect("ε = 0.2 R: digits of the period", digits(thin.period),
    { near = 12, within = 0, reason = "The tail of b is e^−25 at the centre." })
  t:expect("ε = 0.2 R: estimated errors", {
    tonumber(thin_errors.period), tonumber(thin_errors.rayleigh_period),
  }, { above = 0, below = 1e-14, unit = "s", reason = "One unit of the last digit." })
  t:check("without compressibility the damping is exactly zero",
    thin.damping_rate == "0" and thin_errors.damping_rate == "0", { reason = "Nothing radiates." })
  local quiet, bounds =
    exact.decimals("oscillation-period", { mode = 12, compressible = true, eps = 0 })
  t:check("mode 12: a damping below its own error is given as zero",
    quiet.damping_rate == "0", { reason = "It is about ω (ωR/a)^24/(12! 11! 2^23)." })
  t:expect("mode 12: that error, over ω", bounds.damping_rate * quiet.period / (2 * math.pi),
    { above = 0, below = 1e-11, reason = "ω has about twelve digits." })
  t:expect("ε = 0.36 R: digits of the period", digits(thick.period),
    { at_least = 3, at_most = 8, reason = "The tail of b is e^−8 at the singular centre." })
  t:expect("ε = 0.36 R: estimated error, in units of the last digit",
    tonumber(errors.period) * 10 ^ (#thick.period - 2),
    { above = 0.01, below = 20, reason = "Digits beyond the first doubtful one are left out." })
end

return dropbench.case {
  title = "The periods of the diffuse column",
  description = "The linear theory by which the oscillating ellipse is judged, against another "
    .. "program and against closed forms. Nothing is simulated.",
  studies = {
    { name = "independent", title = "Another program finds the same modes", run = independent },
    { name = "limits", title = "Sharp interfaces, equal densities and fast sound", run = limits },
    { name = "doubt", title = "A thick interface gets fewer digits", run = doubt },
  },
}
