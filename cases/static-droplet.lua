-- A droplet at rest must stay at rest and keep Laplace's jump. Any motion is the scheme's error.
local mean = require("dropbench.base.util").mean
local refinement = require "dropbench.studies.refinement"

local EDGE = 3 -- of the box, in radii

-- Points on the diagonal, at the midpoints of equal steps in the distance from the centre.
local function diagonal(dim, from, to, count)
  local points, distances = {}, {}
  for i = 1, count do
    distances[i], points[i] = from + (to - from) * (i - 0.5) / count, {}
    for axis = 1, dim do points[i][axis] = distances[i] / math.sqrt(dim) end
  end
  return points, distances
end

local case = {
  title = "A droplet at rest: spurious currents and the Laplace jump",
  description = [[
    The droplet of droplet-convergence, of radius 1 m, at rest and without its ripples. By default
    only the part with positive coordinates is computed, between walls 3 m apart. `currents` is the
    L2 norm of the velocity; `jump` is the mean pressure from r = 0.1 to 0.5 m less that from 2 to
    3 m. In the 4 s of a run, sound crosses the radius about once.]],

  parameters = dropbench.exact.droplet_parameters {
    cells = 12, t_end = 4, ch = 1, time_order = { default = function(p)
      return math.min(p.degree + 1, 4) -- nothing changes in time
    end },
    k_eps = 0.3, sigma = 1,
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

  setup = function(p)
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
  end,
  measure = function(run, state)
    if run.breakdown then return {} end
    local inside, outside = diagonal(state.dim, 0.1, 0.5, 16), diagonal(state.dim, 2, EDGE, 16)
    local squares = 0
    for axis = 1, state.dim do squares = squares + run:error(("uvw"):sub(axis, axis), "L2") ^ 2 end
    return {
      currents = math.sqrt(squares),
      jump = mean(state:sample(inside, "p")) - mean(state:sample(outside, "p")),
      exact_jump = mean(state:exact(inside, "p")) - mean(state:exact(outside, "p")),
    }
  end,
  pictures = { "p", "speed" },
}

---- Studies

local function pin(t)
  t:pin_runs({ "currents", "p L2", "alpha1 L2" },
    { relative = 0.005, within = 1e-11, reason = "The flow is smooth, and round-off stays small." })
  t:pin_runs({ "jump" }, { within = 1e-7, reason = "The same; the jump is of order 1 Pa." })
end

local function refined(t, runs)
  pin(t)
  t:figure { id = "currents", title = "Spurious currents",
    series = refinement.curves(runs, "currents"), x = { label = "cell width (m)", log = true },
    y = { label = "L2 norm of the velocity (SI units)", log = true } }
end

local function pressure_errors(state)
  local points, distances = diagonal(state.dim, 0, 2.5, 100)
  local errors, exact = state:sample(points, "p"), state:exact(points, "p")
  for i, p in ipairs(errors) do errors[i] = math.abs(p - exact[i]) end
  return { r = distances, errors = errors }
end

local function centre(t, runs)
  local function curve(run)
    local seen = run.observations[1]
    return { label = "k = " .. run.parameters.k_eps, x = seen.r, y = seen.errors }
  end
  pin(t)
  t:table_convergence(runs, "p", { id = "centre" })
  t:figure { id = "centre", title = "Where the error of the pressure sits",
    series = { curve(runs[2]), curve(runs[4]) },
    x = { label = "r on the diagonal (m)" }, y = { label = "error of p (Pa)", log = true },
    caption = "P5P5 on 24×24 cells. The thinner interface errs more, but not at r = 0." }
end

case.studies = {
  { name = "coarse", title = "The currents vanish and the jump stays", tier = { "quick" },
    reduced = "Two coarse meshes, in 2-D and 3-D.", run = refined,
    runs = { { dim = 2, degree = { 3, 5 }, cells = { 6, 12 } },
      { dim = 3, degree = 3, cells = { 4, 6 } } } },
  { name = "control", title = "Without surface tension both checks fail", run = function(t)
    t:judge(t:sweep { dim = 2, degree = 3, cells = { 6, 12 }, sigma = 0,
      balanced_sigma = t.parameters.sigma })
    pin(t)
  end },
  { name = "2d", title = "A column under refinement", tier = "nightly", run = refined,
    runs = { { dim = 2, degree = { 2, 3, 4, 5 }, cells = { 6, 12, 24 } },
      { dim = 2, degree = 3, model = { "weak", "glm" }, cells = { 6, 12, 24 } } } },
  { name = "3d", title = "A sphere under refinement", tier = "nightly", run = refined,
    runs = { { dim = 3, degree = 3, cells = { 4, 6, 9 } },
      { dim = 3, degree = 5, cells = { 4, 6 } } } },
  { name = "centre", title = "The centre limits the order", tier = "nightly", run = centre,
    runs = { { dim = 2, degree = 5, k_eps = 0.2, cells = { 12, 24 }, t_end = 0.5 },
      { dim = 2, degree = 5, k_eps = 0.4, cells = { 12, 24 }, t_end = 0.5 } },
    observe = pressure_errors },
}

---- Claims

case.quantities = {
  currents = { format = "%.2e", of = "currents" },
  jump = { unit = "Pa", format = "%.5f", of = "jump" },
  jump_error = { name = "relative error of the jump", format = "%.1e",
    of = function(run) return run.jump and math.abs(run.jump / run.exact_jump - 1) end },
}

local order, REFINED = dropbench.orders.fit, { { "2d", "3d" }, "coarse" }

local function finest(_, values) return values[#values] end

local function jump_band(run) return run.parameters.k_eps ^ 2 / 4 end

local function order_of_p(k_eps, norm, band)
  return dropbench.merged(band, { name = ("k = %g: order of p in %s"):format(k_eps, norm),
    quantity = function(run) return run:error("p", norm) end, per_family = order,
    runs = { k_eps = k_eps }, shown = "order of p" })
end

case.claims = {
  { id = "currents", studies = REFINED, says = "With degree N the currents vanish at order N.",
    name = "{run}: order of the currents", quantity = "currents", per_family = order,
    at_least = function(run) return run.parameters.degree end, shown = "order",
    reason = "The forces balance to order N, and nothing resists the part that stirs the fluid." },
  { id = "jump", studies = REFINED, says = "The finest mesh keeps the exact pressure jump.",
    quantity = "jump_error", per_family = finest, at_most = jump_band,
    reason = "The diffuse interface raises Laplace's jump by k²/2; half of that shows which." },
  { id = "control", studies = "control", says = "Without surface tension both claims fail.",
    { name = "σ = 0: order of the currents", quantity = "currents", per_family = order, near = 0,
      within = 0.5, shown = "order", reason = "The droplet really bursts, on any mesh." },
    { name = "σ = 0: relative error of the jump", quantity = "jump_error", per_family = finest,
      above = jump_band, reason = "It must miss the band that the other studies allow." } },
  -- p holds −A ln r, with A = exp(−1/k²)/(√π k). No polynomial follows that in the centre's cell.
  { id = "thin-centre", studies = "centre", says = "With a thin interface p has the full order.",
    order_of_p(0.2, "L1"), order_of_p(0.2, "L2"),
    at_least = 5.5, reason = "A = 4e-11 is below the error of the interface." },
  { id = "thick-centre", studies = "centre", says = "With a thick one the centre sets its order.",
    order_of_p(0.4, "L1", { near = 2 }), order_of_p(0.4, "L2", { near = 1 }), within = 0.5,
    reason = "An error of size A = 3e-3 in the centre's cell alone has the order 2/q in Lq." },
}

return dropbench.case(case)
