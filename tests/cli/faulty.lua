-- A sound model with a parameter for each way to spoil it, so that all share one compilation.
-- It adds a pair of waves along x, whose speed is the root of `square`. What is off is merely tiny.
local m = dropbench.math

return dropbench.model {
  name = "faulty", base = "godunov-powell",
  parameters = {
    square = 6.25, bound = 2.5, growth = 1e-31, jump = 2e-31, decay = 3e-31, gravity = 4e-31,
    drag = 5e-31, transfer = 6e-31, feed = 7e-31, hidden = 8e-31, lowest = -7.5, stiffening = 9e-31,
  },
  fields = { f = {}, g = {} },
  flux = function(s, p, j)
    local square = p.square * (1 + p.growth * s.t) * (1 - m.if_less(s.x, 0.11, 0, p.jump))
    return j == 1 and { f = s.g, g = square * s.f } or {}
  end,
  products = function(s, p, j, d)
    return { f = s.velocity[j] * d.f, g = s.velocity[j] * d.g,
      rhoE = j == 1 and p.hidden * (s.f * d.g + s.g * d.f) or 0 } -- the flux f g in disguise
  end,
  source = function(s, p)
    return {
      f = p.feed * s.alpha1 - (p.decay + p.stiffening * s.t) * s.f,
      rhou = -p.drag * s.rhou, rhov = -p.gravity * s.rho,
      alpha1rho1 = -p.transfer * s.rho, alpha2rho2 = p.transfer * s.rho,
      c = 1e-40 * m.sqrt(s.p - p.lowest),
    }
  end,
  speed = function(_, p) return p.bound end,
}
