-- A droplet at rest must stay at rest and keep Laplace's jump. Any motion is the scheme's error.
local captions = require "dropbench.problem.captions"
local mean = require("dropbench.base.util").mean

local merged = dropbench.merged

local EDGE = 3 -- of the box, in radii
local VELOCITY = { "u", "v", "w" }

local function setup(p)
  local walls = { "wall", "wall" }
  return {
    domain = { lower = p.mirrored and 0 or -EDGE, upper = EDGE },
    boundaries = p.mirrored and { walls, walls, walls } or nil,
    fluids = { gamma1 = 4, pi1 = 20, gamma2 = 1.4, pi2 = 0 },
    solution = dropbench.exact.droplet {
      dim = p.dim, radius = 1, k_eps = p.k_eps, sigma = p.balanced_sigma, p_atm = 1,
      alpha_min = 0.01, alpha_max = 0.99, rho1 = 1000, rho2 = 1,
    },
  }
end

-- Points on the diagonal, at the midpoints of equal steps in the distance from the centre.
local function diagonal(dim, from, to, count)
  local points, distances = {}, {}
  for i = 1, count do
    distances[i], points[i] = from + (to - from) * (i - 0.5) / count, {}
    for axis = 1, dim do points[i][axis] = distances[i] / math.sqrt(dim) end
  end
  return points, distances
end

local function measure(run, state)
  if run.breakdown then return {} end
  local inside, outside = diagonal(state.dim, 0.1, 0.5, 16), diagonal(state.dim, 2, EDGE, 16)
  local currents = 0
  for axis = 1, state.dim do currents = currents + run:error(VELOCITY[axis], "L2") ^ 2 end
  return {
    currents = math.sqrt(currents),
    jump = mean(state:sample(inside, "p")) - mean(state:sample(outside, "p")),
    exact_jump = mean(state:exact(inside, "p")) - mean(state:exact(outside, "p")),
  }
end

local function currents_of(family)
  local currents = {}
  for i, run in ipairs(family.runs) do currents[i] = run.currents or 0 / 0 end
  return currents
end

local function order_of_currents(family)
  return (dropbench.orders.fit(family.widths, currents_of(family)))
end

local function jump_error(run) return run.jump and math.abs(run.jump / run.exact_jump - 1) end

local function jump_band(run) return run.parameters.k_eps ^ 2 / 4 end

local function pin(t)
  t:pin_runs({ "currents", "p L2", "alpha1 L2" },
    { relative = 0.005, within = 1e-11, reason = "The flow is smooth, and round-off stays small." })
  t:pin_runs({ "jump" }, { within = 1e-7, reason = "The same; the jump is of order 1 Pa." })
end

local function refine(t, id, choices)
  pin(t)
  local runs, rows, series = t:sweep(choices), {}, {}
  for _, family in ipairs(dropbench.families(runs)) do
    local finest, currents = family.runs[#family.runs], currents_of(family)
    t:expect(family.label .. ": order of the currents", order_of_currents(family), {
      at_least = finest.parameters.degree,
      reason = "The forces balance to order N, and nothing resists the part that stirs the fluid.",
    })
    t:expect(family.label .. ": relative error of the jump", jump_error(finest), {
      at_most = jump_band(finest),
      reason = "The diffuse interface raises Laplace's jump by k²/2; half of that shows which.",
    })
    local orders = dropbench.orders.pairwise(family.widths, currents)
    for i, run in ipairs(family.runs) do
      table.insert(rows, {
        family.label, table.concat(run.cells, "×"), currents[i], orders[i], run.jump or "",
        jump_error(run) or "",
      })
    end
    table.insert(series,
      { label = family.label, x = family.widths, y = currents, style = "linespoints" })
  end
  t:table {
    id = "currents-" .. id, title = "Spurious currents and the pressure jump", rows = rows,
    columns = {
      "", "cells", { group = "currents", label = "L2 norm", format = "%.2e" },
      { group = "currents", label = "order", format = "%.2f" },
      { group = "jump", label = "Pa", format = "%.5f" },
      { group = "jump", label = "relative error", format = "%.1e" },
    },
  }
  local dim = runs[1].parameters.dim
  local unit = dim == runs[#runs].parameters.dim and captions.norm_unit("u", "L2", dim)
  t:figure {
    id = "currents-" .. id, title = "Spurious currents", series = series,
    x = { label = "cell width (m)", log = true },
    y = { label = "L2 norm of the velocity" .. (unit or " (SI units)"), log = true },
  }
end

local function coarse(t)
  refine(t, "coarse", {
    { dim = 2, degree = { 3, 5 }, cells = { 6, 12 } }, { dim = 3, degree = 3, cells = { 4, 6 } },
  })
end

local function columns(t)
  refine(t, "2d", {
    { dim = 2, degree = { 2, 3, 4, 5 }, cells = { 6, 12, 24 } },
    { dim = 2, degree = 3, model = { "weak", "glm" }, cells = { 6, 12, 24 } },
  })
end

local function spheres(t)
  refine(t, "3d", {
    { dim = 3, degree = 3, cells = { 4, 6, 9 } }, { dim = 3, degree = 5, cells = { 4, 6 } },
  })
end

local function control(t)
  pin(t)
  local settings = { dim = 2, degree = 3, cells = { 6, 12 } }
  local runs = t:sweep(merged(settings, { sigma = 0, balanced_sigma = t.parameters.sigma }))
  t:expect("σ = 0: order of the currents", order_of_currents(dropbench.families(runs)[1]), {
    near = 0, within = 0.5, reason = "The droplet really bursts, on any mesh.",
  })
  t:expect("σ = 0: relative error of the jump", jump_error(runs[2]), {
    above = jump_band(runs[2]), reason = "It must miss the band that the other studies allow.",
  })
end

local function pressure_errors(state)
  local points, distances = diagonal(state.dim, 0, 2.5, 100)
  local errors, exact = state:sample(points, "p"), state:exact(points, "p")
  for i, p in ipairs(errors) do errors[i] = math.abs(p - exact[i]) end
  return { x = distances, y = errors }
end

-- p holds −A ln r, with A = exp(−1/k²)/(√π k). No polynomial follows that in the centre's cell.
local function centre(t)
  pin(t)
  local series, all = {}, {}
  for _, k_eps in ipairs { 0.2, 0.4 } do
    local runs = t:sweep({ dim = 2, degree = 5, k_eps = k_eps, cells = { 12, 24 }, t_end = 0.5 },
      { observe = pressure_errors })
    local singular = k_eps > 0.3
    for norm, power in ipairs { "L1", "L2" } do
      t:expect(("k = %g: order of p in %s"):format(k_eps, power),
        dropbench.families(runs)[1]:fit("p", power), singular and {
          near = 2 / norm, within = 0.5,
          reason = "An error of size A = 3e-3 in the centre's cell alone has the order 2/q in Lq.",
        } or { at_least = 5.5, reason = "A = 4e-11 is below the error of the interface." })
    end
    table.insert(series, merged(runs[2].observations[1], { label = "k = " .. k_eps }))
    table.move(runs, 1, 2, #all + 1, all)
  end
  t:table_convergence(all, "p", { id = "centre" })
  t:figure {
    id = "centre", title = "Where the error of the pressure sits", series = series,
    x = { label = "r on the diagonal (m)" }, y = { label = "error of p (Pa)", log = true },
    caption = "P5P5 on 24×24 cells. The thinner interface has the larger error, but none at r = 0.",
  }
end

return dropbench.case {
  title = "A droplet at rest: spurious currents and the Laplace jump",
  description = [[
    The droplet of droplet-convergence, of radius 1 m, at rest and without its ripples. By default
    only the part with positive coordinates is computed, between walls 3 m apart. `currents` is the
    L2 norm of the velocity; `jump` is the mean pressure from r = 0.1 to 0.5 m less that from 2 to
    3 m. In the 4 s of a run, sound crosses the radius about once.]],

  parameters = {
    cells = 12, t_end = 4, ch = 1, time_order = { default = function(p)
      return math.min(p.degree + 1, 4) -- nothing changes in time
    end },
    k_eps = { default = 0.3, above = 0, meaning = "interface thickness over the radius" },
    sigma = { default = 1, min = 0, unit = "N/m", meaning = "surface tension" },
    balanced_sigma = {
      default = function(p) return p.sigma end, min = 0, unit = "N/m",
      meaning = "the surface tension that the initial pressure balances",
    },
    mirrored = { default = true, meaning = "a quarter or an eighth; otherwise a periodic box" },
  },
  refuses = function(p)
    return 1 + p.k_eps > EDGE
      and ("with k_eps=%g the interface reaches beyond the box"):format(p.k_eps)
  end,
  setup = setup,
  measure = measure,
  pictures = { "p", "speed" },

  studies = {
    {
      name = "coarse", title = "The currents vanish and the jump stays", tier = { "quick" },
      reduced = "Two coarse meshes, in 2-D and 3-D.", run = coarse,
    },
    { name = "control", title = "Without surface tension both checks fail", run = control },
    { name = "2d", title = "A column under refinement", tier = "nightly", run = columns },
    { name = "3d", title = "A sphere under refinement", tier = "nightly", run = spheres },
    { name = "centre", title = "The centre limits the order", tier = "nightly", run = centre },
  },
}
