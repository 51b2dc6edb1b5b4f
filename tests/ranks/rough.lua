-- Small problems for all of the solver: troubled cells, fall-backs, sources and every boundary.
local function smooth(x, y, z)
  local a, b = 2 * math.pi * (x + y), 2 * math.pi * (x - z)
  return {
    rho1 = 5 + math.sin(b), rho2 = 1, u = 0.3 * math.sin(a), v = 0.2 * math.cos(b),
    p = 1 + 0.2 * math.cos(a), alpha1 = 0.5 + 0.2 * math.sin(b), b1 = 1 + 0.3 * math.sin(a),
    b2 = 0.5 * math.cos(b), c = math.sin(a),
  }
end

local FLOWS = {
  smooth = smooth,
  blast = function(x, y, z)
    local state = smooth(x, y, z)
    state.alpha1 = (x - 0.6) ^ 2 + 0.5 * (y - 0.2) ^ 2 + 0.2 * z ^ 2 < 0.06 and 0.99 or 0.01
    state.p = x + 0.4 * y + 0.3 * z < 0.47 and 10 or 1
    return state
  end,
  torn = function(x, y)
    local u = (x + y) % 1 < 0.5 and -20 or 20
    return { rho1 = 1000, rho2 = 1, u = u, v = u / 2, p = 1e5, alpha1 = 1 - 1e-5 }
  end,
  -- Unphysical only where the last rank lies.
  spoilt = function(x, y, z)
    return dropbench.merged(smooth(x, y, z), { p = y > 0.9 and -1 or 1 })
  end,
}

local ENDS = {
  periodic = { "periodic", "periodic" }, walls = { "wall", "wall" },
  open = { "outflow", smooth(0, 0, 0) },
}

return dropbench.case {
  parameters = {
    t_end = 1, ch = 2,
    cells = { type = "mesh", default = function(p) return ({ 20, "5x7", "3x2x5" })[p.dim] end },
    flow = { default = "blast", choices = { "smooth", "blast", "torn", "spoilt" } },
    ends = { default = "periodic", choices = { "periodic", "walls", "open" } },
  },
  setup = function(p)
    local water = p.flow == "torn"
    return {
      domain = { lower = 0, upper = 1 }, boundaries = { ENDS[p.ends], ENDS[p.ends], ENDS[p.ends] },
      fluids = { gamma1 = 4.7, pi1 = water and 4.7e8 or 6, gamma2 = 1.4, pi2 = 0,
        sigma = water and 0 or 0.05 },
      initial = FLOWS[p.flow],
    }
  end,
}
