-- A scripted model with no physical meaning, for the manufactured solution on the unit box. Each
-- equation gets every kind of term, and between them they use each function, variables in both
-- forms, position and time. No function is near a kink on that flow.
local model = require "dropbench.model"

local m = model.math

-- With along=x nothing may vary along y. A wavenumber of exactly 0 would be compiled anew.
local function wave(s, p, j)
  local k = j ~= 2 and 2 * m.pi or p.along == "x" and 1e-30 or -2 * m.pi
  return m.sin(k * s.position[j] + 3 * s.t)
end

-- Well above the base's speeds, so that the scheme is unstable unless it heeds the model's bound.
local function drift(s, p, j) return 12 + wave(s, p, j) end

local function vector(component) return { component(1), component(2), component(3) } end

return model.new {
  name = "every-term", base = "weak",
  fields = { phi = { parity = "scalar" }, chi = { parity = "vector" } },
  flux = function(s, p, j)
    return {
      alpha1rho1 = 0.05 * s.rho2 ^ 1.4, alpha2rho2 = 0.05 * m.atan(s.rhoE) * wave(s, p, j),
      momentum = vector(function(i) return 0.1 * m.tanh(s.p) * s.chi[i] end),
      rhoE = 0.2 * m.exp(-s.rho) * s.momentum[j], alpha1 = 0.05 * m.log(1 + s.c ^ 2),
      b = vector(function(i) return 0.1 * s.phi * s.n[i] / s.sound_speed end),
      c = 0.2 * m.cos(s.rho1) * wave(s, p, j),
      phi = drift(s, p, j) * s.phi + 0.1 * m.max(s.p, s.alpha1) * m.abs(s.b2),
      chi = vector(function(i) return s.velocity[j] * s.chi[i] + 0.1 * m.min(s.c, s.rho) end),
    }
  end,
  products = function(s, p, j, d)
    return {
      alpha1rho1 = 0.1 * s.c * d.rho2, alpha2rho2 = 0.05 * d.momentum[j],
      momentum = vector(function(i) return 0.2 * s.c * d.velocity[i] + 0.1 * d.chi[i] end),
      rhoE = 0.4 * s.phi * d.p, alpha1 = s.K * d.velocity[j] + 0.02 * d.rho1,
      b = vector(function(i) return 0.1 * d.alpha1 * wave(s, p, j) + 0.1 * d.b[i] end),
      c = m.if_less(s.alpha1, s.p, 0.3, 5) * d.rhoE, phi = 0.5 * d.p - s.c * d.phi,
    }
  end,
  source = function(s, p)
    return {
      alpha1rho1 = -s.alpha1rho1 * wave(s, p, 1), alpha2rho2 = s.alpha1rho1 * wave(s, p, 2),
      momentum = vector(function(i) return s.rho * wave(s, p, i) end),
      rhoE = -s.p * s.phi, alpha1 = s.alpha1 * s.alpha2, b = s.chi, c = s.b_norm ^ s.c,
      phi = -3 * s.phi, chi = s.velocity,
    }
  end,
  speed = function(s, p, j) return drift(s, p, j) + m.abs(s.velocity[j]) + 0.5 end,
}
