-- A sharp slab or disc of liquid is carried at uniform p and u. High order makes α1 overshoot at
-- its edge, and alpha_bound must stop that without disturbing anything else.
local readings = require "dropbench.studies.readings"
local rough = require "dropbench.studies.rough"
local util = require "dropbench.base.util"

local LEAST = 0.1
local KEPT = { "alpha1rho1", "alpha2rho2", "rhou", "rhoE" }

-- Each has a bound that it passes unaided. Without a limiter, DG's means would pass it too at a
-- sharp disc, and the scaling does not promise to prevent that.
local METHODS = {
  { dim = 1, degree = 4, alpha_bound = 0.09 },
  { dim = 1, limiter = "weno", dmp_floor = 0.01, alpha_bound = 0.09 },
  { degree = 2, cells = 8, limiter = "weno", alpha_bound = 0.098 },
  { dim = 1, scheme = "weno", degree = 4, cells = 12, alpha_bound = 0.09 },
  { dim = 1, scheme = "tvd", slope = "mc", cells = 40, alpha_bound = 0.098 },
}

-- How near α1 comes to 0 or 1, after the first step.
local function nearest(run)
  return math.min(util.min { table.unpack(run:history "min_alpha1", 2) },
    1 - util.max { table.unpack(run:history "max_alpha1", 2) })
end

local function contact(t)
  t:pin_runs({ "steps" }, { within = 1, reason = "The speed of sound decides it." })
  for _, method in ipairs(METHODS) do
    local name = rough.label(method) .. ": "
    local free, run = t:run(util.merged(method, { alpha_bound = 0 })), t:run(method)
    t:expect(name .. "least fraction without the bound", nearest(free),
      { below = method.alpha_bound, reason = "Else the bound is not tried." })
    t:expect(name .. "least fraction", nearest(run),
      { at_least = method.alpha_bound - 1e-13, reason = "The bound, less round-off." })
    t:expect(name .. "change of the totals", util.max(util.map(KEPT, function(variable)
      return util.max(readings.unaccounted(run, variable))
    end)), { at_most = 1e-12, reason = "Round-off in a few hundred steps." })
    if run.parameters.scheme ~= "weno" and run.parameters.limiter ~= "weno" then
      t:expect(name .. "error of p and u", math.max(run:error("p", "Linf"), run:error("u", "Linf")),
        { at_most = 1e-11, reason = "Round-off, since all fields share one factor." })
    end
  end
end

return dropbench.case {
  title = "The scaling keeps α1 in bounds, and all else as it is",
  description = "A sharp contact at uniform p and u, with α1 = 0.1 outside and 0.9 inside.",
  parameters = { cells = 16, t_end = 0.25, interval = 1e-6 },
  setup = function(p)
    return {
      domain = { lower = 0, upper = 1 },
      fluids = { gamma1 = 3, pi1 = 2, gamma2 = 1.4, pi2 = 0, sigma = 0 },
      solution = function(x, y, _, t)
        local across = p.dim > 1 and (y - 0.5 * t) % 1 - 0.5 or 0
        local inside = ((x - t) % 1 - 0.5) ^ 2 + across ^ 2 < 0.25 ^ 2
        return { rho1 = 4, rho2 = 1, u = 1, v = 0.5, p = 1, alpha1 = inside and 1 - LEAST or LEAST }
      end,
    }
  end,
  studies = { { name = "contact", title = "A contact stays within the bounds", run = contact } },
}
