-- GLM cleaning whose speed c_h(x) varies in space, which the paper does not try:
--
--   ∂t b + … + curl(c_h ψ) = 0        ∂t ψ + u·∇ψ − c_h curl b = −κ ψ
--
-- c_h stands outside the second curl, so that ψ stays zero while b has no curl.
--
--   dropbench sweep droplet-transport model=glm,examples/local-cleaning.lua t_end=1e-3
local cos, pi = dropbench.math.cos, dropbench.math.pi

local function cleaning_speed(s, p)
  local k = 2 * pi / p.wavelength
  return p.ch * (1 + p.variation * cos(k * s.x) * cos(k * s.y) * cos(k * s.z))
end

-- factor × (e_j × a)
local function cross(factor, j, a)
  local second, third, result = j % 3 + 1, (j + 1) % 3 + 1, { 0, 0, 0 }
  result[second], result[third] = -factor * a[third], factor * a[second]
  return result
end

return dropbench.model {
  name = "local-cleaning", base = "weak",
  parameters = {
    ch = { default = 20, above = 0, unit = "m/s", meaning = "mean cleaning speed" },
    kappa = { default = 0, min = 0, unit = "1/s", meaning = "damping rate of ψ" },
    variation = { default = 0.4, min = -1, max = 1, meaning = "of c_h, as a share of its mean" },
    wavelength = { default = 12e-3, above = 0, unit = "m",
      meaning = "of c_h; a periodic box must hold a whole number of them" },
  },
  fields = { psi = { parity = "pseudovector", scale = function(s) return 1 / s.h end } },

  flux = function(s, p, j) return { b = cross(cleaning_speed(s, p), j, s.psi) } end,
  products = function(s, p, j, d)
    local psi = cross(-cleaning_speed(s, p), j, d.b)
    for i = 1, 3 do psi[i] = psi[i] + s.velocity[j] * d.psi[i] end
    return { psi = psi }
  end,
  source = function(s, p)
    return { psi = { -p.kappa * s.psi1, -p.kappa * s.psi2, -p.kappa * s.psi3 } }
  end,
  speed = cleaning_speed,
}
