-- A cheap case with a known solution: a wave of volume fraction in a uniform stream.
return dropbench.case {
  title = "A wave in a stream",
  parameters = {
    dim = 1, cells = 6, t_end = 0.1,
    u = { default = 1, unit = "m/s", meaning = "speed of the stream" },
    length = { default = 1, above = 0 },
    amplitude = { default = 0.2, min = 0 },
  },
  setup = function(p)
    return {
      domain = { lower = 0, upper = p.length },
      fluids = { gamma1 = 4, pi1 = 2, gamma2 = 1.4, pi2 = 0, sigma = 0 },
      solution = function(x, _, _, t)
        local alpha1 = 0.5 + p.amplitude * math.sin(2 * math.pi * (x - p.u * t) / p.length)
        return { rho1 = 10, rho2 = 1, u = p.u, p = 1, alpha1 = alpha1 }
      end,
    }
  end,
}
