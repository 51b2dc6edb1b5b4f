-- A box that is shaken along x. In its frame the fluid feels the acceleration a sin ωt, which also
-- does work. In a periodic box, all of the fluid gains the velocity a (1 − cos ωt)/ω.
--
--   dropbench run static-droplet model=examples/shaken.lua
return dropbench.model {
  name = "shaken", base = "godunov-powell",
  parameters = {
    acceleration = { default = 9.81, unit = "m/s²", meaning = "amplitude of the shaking" },
    omega = { default = 100, unit = "rad/s", meaning = "frequency of the shaking" },
  },
  source = function(s, p)
    local a = p.acceleration * dropbench.math.sin(p.omega * s.t)
    return { rhou = s.rho * a, rhoE = s.rhou * a }
  end,
}
