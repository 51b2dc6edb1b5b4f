-- A droplet in equilibrium is carried twice across a periodic box. The exact solution is the
-- initial state, shifted. Errors and orders are compared with Tables 1 and 2 of the paper.
local captions = require "dropbench.problem.captions"
local readings = require "dropbench.studies.readings"
local refinement = require "dropbench.studies.refinement"
local scheme_of = require("dropbench.run.families").scheme

local merged, symbol, NORMS = dropbench.merged, dropbench.symbol, refinement.NORMS

local case = {
  title = "Convergence on a droplet carried through a periodic box",
  citation = captions.citation "section 4.1, Tables 1 and 2",
  description = [[
    By default a column of radius 1 m, with rippled densities, moves at (3, 3) m/s through the
    periodic box [−3, 3]² m: Godunov–Powell model, HLL flux, primitive predictor, full order in
    time, no limiter, CFL 0.6, t = 4 s. Norms are over-integrated, and not divided by the area.
    This differs from the paper's text in three ways. (1) The text has t = 12 s and calls that two
    cycles; it is six, and the tables belong to two. (2) CFL 0.6 is fitted to the tables; it is the
    paper's 0.9 with d = 3 in its step formula. (3) The HLL weight has the opposite sign to the
    printed one, which is unstable. Only the mixture's density has to stay positive: with P6P6 on
    6² cells the error of α2ρ2 exceeds its value in the droplet. The flow has div u = 0 and
    curl b = 0, so the tables test the order of the schemes but few of the model's terms.]],

  parameters = dropbench.exact.droplet_parameters {
    cells = 24, t_end = 4, cfl = 0.6, positivity = "mixture",
    u = 3, v = 3, w = 3, radius = 1, k_eps = 0.3, sigma = 1, p_atm = 1,
    rho1 = { default = 1000, meaning = "mean density of the liquid" },
    rho2 = { default = 1, meaning = "mean density of the gas" },
    ripple = { default = 0.1, min = 0, below = 1, meaning = "relative size of the density waves" },
  },

  setup = function(p)
    local lower, upper = { -3, -3, -3 }, { 3, 3, 3 }
    return {
      domain = { lower = lower, upper = upper },
      fluids = { gamma1 = 4, pi1 = 20, gamma2 = 1.4, pi2 = 0, sigma = p.sigma },
      solution = dropbench.exact.droplet {
        dim = p.dim, lower = lower, upper = upper, u = p.u, v = p.v, w = p.w,
        radius = p.radius, k_eps = p.k_eps, sigma = p.sigma, p_atm = p.p_atm,
        alpha_min = 0.01, alpha_max = 0.99, rho1 = p.rho1, rho2 = p.rho2,
        ripple = p.ripple, ripple_wavenumber = math.pi / 3,
      },
    }
  end,
}

---- Studies

local ERRORS = dropbench.reference "published/chiocchetti-table2-errors.csv"
local ORDERS = dropbench.reference "published/chiocchetti-table1-orders.csv"
local VARIABLES = { "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhoE", "alpha1", "b1", "b2" }
local paper = refinement.printed("alpha1", ERRORS, ORDERS)

local function beside_the_paper(id)
  return function(t, runs)
    local errors, pairwise, fitted = refinement.tables(runs, paper, VARIABLES)
    t:table(merged(errors, { id = "table2-errors-" .. id, title = "Errors of α1 (Table 2)" }))
    t:table(merged(pairwise, { id = "table2-orders-" .. id, title = "Orders of α1 (Table 2)" }))
    refinement.plot(t, runs, paper, "L2", "regression-alpha1-" .. id)
    t:plot_convergence(runs, "rhoE", "L2", { id = "regression-energy-" .. id })
    if id == "coarse" then return end
    t:table(merged(fitted, { id = "table1-" .. id, title = "Least-squares orders (Table 1)" }))
    t:finishes(runs)
  end
end

case.studies = {
  { name = "cuts", title = "Tenth order on 6×6 cells keeps the pressure jump",
    runs = { scheme = "dg", degree = 9, cells = 6 },
    observe = function(state)
      return { p = state:cut("p", { samples = 60 }), b1 = state:cut("b1", { samples = 60 }) }
    end,
    run = function(t, runs)
      t:finishes(runs)
      for _, variable in ipairs { "p", "b1" } do
        t:plot_cuts(readings.last_seen(runs[1])[variable],
          { labels = { "P9P9 on 6×6" }, caption = "60 samples along y = 0, on cell faces." })
      end
    end },
  { name = "coarse", title = "The coarsest rows of Table 2", tier = { "quick" },
    reduced = "5 of the 36 rows of Table 2, each as in the paper; Table 1 needs all of them.",
    runs = { { scheme = "dg", degree = 3, cells = { 24, 32 } },
      { scheme = "dg", degree = 5, cells = { 8, 12 } }, { scheme = "dg", degree = 9, cells = 6 } },
    run = beside_the_paper "coarse" },
  { name = "dg", title = "ADER-DG of orders 3 to 10: Tables 1 and 2", tier = "nightly",
    runs = paper.runs "dg", run = beside_the_paper "dg" },
  { name = "weno", title = "ADER-WENO of order 3: Tables 1 and 2", tier = "nightly",
    runs = paper.runs "weno", run = beside_the_paper "weno" },
}

---- Claims

local function near_order(run, order)
  local why = "A fit to few coarse meshes inherits the scatter of their errors."
  if run.parameters.degree <= 7 then return { near = order, within = 0.6, reason = why } end
  return { near = order, within = 1.1,
    reason = why .. " The meshes differ by a factor of 1.5 at most, which magnifies that scatter." }
end

local function nominal_less_one(run)
  return { at_least = run.parameters.degree, reason = "The paper's orders for α2ρ2 are not "
    .. "asymptotic, so ours are held to the nominal order less one." }
end

local function orders_of(variables, norms, band)
  return { judge = function(t, runs)
    for _, entry in ipairs(refinement.entries(runs, variables, norms)) do
      local run, variable, norm = entry.family.runs[1], entry.variable, entry.norm
      t:order(entry.family.runs, variable, norm, merged(band(run, paper.order(run, variable, norm)),
        { cell = { scheme = scheme_of(run), norm = norm, variable = variable },
          shown = norm == "L2" and "L2 orders of " .. symbol(variable) or nil }))
    end
  end }
end

local function errors_in(norm, factor, reason)
  return { judge = function(t, runs)
    for _, run in ipairs(runs) do
      local cell = { scheme = scheme_of(run), norm = norm, nx = run.cells[1] }
      t:expect(("%s on %d²: %s error of α1"):format(cell.scheme, cell.nx, symbol(norm)),
        run:error("alpha1", norm),
        { near = paper.error(run, norm), factor = factor, reason = reason, cell = cell })
    end
  end }
end

local function follows(variable)
  return { name = symbol(variable) .. " along y = 0: largest error, over the range", unit = "%",
    quantity = function(run) return 100 * readings.miss(readings.last_seen(run)[variable]) end,
    shown = "largest error, over the range", at_most = 2,
    reason = "The paper compares these cuts by eye. 2% of a plot's height is a marker's size." }
end

local function jump(run, which)
  return readings.plateau(readings.last_seen(run).p, which, run.parameters.p_atm)
end

local TABLES = { { "dg", "weno" } }
local QUADRATURE = "The paper omits its quadrature of the error, and our CFL number is a fit."

case.claims = {
  { id = "orders", where = "Table 1", studies = TABLES,
    says = "The orders of α1ρ1, ρu, ρv, ρE and α1, for nine schemes.",
    orders_of({ "alpha1rho1", "rhou", "rhov", "rhoE", "alpha1" }, NORMS, near_order) },
  { id = "orders-of-b", where = "Table 1", studies = TABLES,
    says = "The interface field b keeps the full order too.",
    orders_of({ "b1", "b2" }, NORMS, near_order) },
  { id = "orders-of-gas", where = "Table 1", studies = TABLES, says = "The orders of α2ρ2.",
    orders_of({ "alpha2rho2" }, NORMS, nominal_less_one),
    { judge = function(t, runs)
      local name = "largest distance from the paper's order"
      t:expect("α2ρ2: " .. name, refinement.order_gaps(runs, paper, "alpha2rho2"), {
        at_most = 1.1, reason = "The widest band of the other variables.", shown = name,
        deviation = { at_most = 2.1, why = [[Neither the paper's orders nor ours are asymptotic.
          The band is the most by which Table 1 exceeds the nominal order.]] } })
    end } },
  { id = "errors", where = "Table 2", studies = { TABLES[1], "coarse" },
    says = "The errors of α1, for nine schemes on four meshes each.",
    errors_in("L1", 1.5, QUADRATURE), errors_in("L2", 1.5, QUADRATURE),
    errors_in("Linf", 2, QUADRATURE .. " A maximum also depends on where it is sampled.") },
  { id = "cuts", where = "Fig. 2, top", studies = "cuts",
    says = "P9P9 on 6² cells follows the exact p and b1.", follows "p", follows "b1",
    { name = "pressure jump", quantity = function(run) return jump(run, "values") end, unit = "Pa",
      near = function(run) return jump(run, "exact") end, shown = false,
      relative = function(run) return run.parameters.k_eps ^ 2 / 4 end,
      reason = [[The diffuse interface raises Laplace's jump by k²/2; half of that tells the two
        apart. Without surface tension the jump does not survive.]] } },
  { id = "regressions", where = "Fig. 2, bottom", studies = TABLES,
    says = "The L2 errors of ρE and α1 fall at orders from about 3 to about 10.",
    orders_of({ "rhoE", "alpha1" }, { "L2" }, near_order) },
  { id = "coarse-orders", studies = "coarse", runs = { degree = { 3, 5 } },
    says = "Two meshes already give the order of the paper's errors.", judge = function(t, runs)
      for _, family in ipairs(dropbench.families(runs)) do
        local errors = refinement.printed_errors(family, paper, "L2")
        t:order(family.runs, "alpha1", "L2",
          near_order(family.runs[1], dropbench.orders.fit(family.widths, errors)))
      end
    end },
}

case.figures = {
  { where = "Fig. 2, top", studies = "cuts", ids = { "cut-p", "cut-b1" } },
  { where = "Fig. 2, bottom", studies = { TABLES[1], "coarse" }, ids = {
    "regression-energy-dg", "regression-energy-weno", "regression-energy-coarse",
    "regression-alpha1-dg", "regression-alpha1-weno", "regression-alpha1-coarse" } },
}

return dropbench.case(case)
