-- The built-in model glm, rebuilt on weak. The field ψ carries curl b away at the speed c_h:
--
--   ∂t b + … + curl(c_h ψ) = 0        ∂t ψ + u·∇ψ − curl(c_h b) = −κ ψ
--
--   dropbench run droplet-convergence model=examples/glm.lua

-- factor × (e_j × a). As a flux along each axis j, it gives the curl of factor × a.
local function curl_flux(factor, j, a)
  local second, third, flux = j % 3 + 1, (j + 1) % 3 + 1, {}
  flux[second], flux[third] = -factor * a[third], factor * a[second]
  return flux
end

local function times(factor, a) return { factor * a[1], factor * a[2], factor * a[3] } end

return dropbench.model {
  name = "rebuilt-glm", base = "weak",
  parameters = {
    ch = { default = 20, above = 0, unit = "m/s", meaning = "cleaning speed" },
    kappa = { default = 0, min = 0, unit = "1/s", meaning = "damping rate of ψ" },
  },
  -- Like b, ψ is of the size 1/Δx at an interface that is one cell wide.
  fields = { psi = { parity = "pseudovector", scale = function(s) return 1 / s.h end } },

  flux = function(s, p, j)
    return { b = curl_flux(p.ch, j, s.psi), psi = curl_flux(-p.ch, j, s.b) }
  end,
  products = function(s, _, j, d) return { psi = times(s.velocity[j], d.psi) } end,
  source = function(s, p) return { psi = times(-p.kappa, s.psi) } end,
  speed = function(_, p) return p.ch end,
}
