-- A model with a field of each kind, which the flow carries and which act on nothing. `clock` stays
-- in place and grows, until its source turns NaN.
return dropbench.model {
  name = "tracers", base = "weak", parameters = { last = 9 },
  fields = { phi = {}, clock = {}, a = { parity = "vector" }, r = { parity = "pseudovector" },
    psi = { parity = "pseudovector" } },
  flux = function(s, _, j)
    local u = s.velocity[j]
    return { phi = u * s.phi, a1 = u * s.a1, a2 = u * s.a2, r3 = u * s.r3 }
  end,
  products = function(s, _, j, d) return { psi3 = s.velocity[j] * d.psi3 } end,
  source = function(s, p)
    return { clock = s.x * s.x + 2 * s.y * s.y + dropbench.math.sqrt(p.last - s.t) }
  end,
  speed = function(s) return 3 + s.t + s.x * s.x end,
}
