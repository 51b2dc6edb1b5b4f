-- A droplet in equilibrium is carried twice across a periodic box. The exact solution is the
-- initial state, shifted. Errors and orders are compared with Tables 1 and 2 of the paper.
local captions = require "dropbench.problem.captions"
local readings = require "dropbench.studies.readings"
local scheme_of = require("dropbench.run.families").scheme

local ERRORS = dropbench.reference "published/chiocchetti-table2-errors.csv"
local ORDERS = dropbench.reference "published/chiocchetti-table1-orders.csv"

local NORMS = { "L1", "L2", "Linf" }
local VARIABLES = { "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhoE", "alpha1", "b1", "b2" }
local symbol = dropbench.symbol

local ERROR_FACTOR = { L1 = 1.5, L2 = 1.5, Linf = 2 }
local WHY_INTEGRAL = "The paper omits its quadrature of the error, and our CFL number is a fit."
local WHY_MAXIMUM = "As for the integral norms; a maximum also depends on where it is sampled."
local WHY_ORDER = "A fit to few coarse meshes inherits the scatter of their errors."
local WHY_HIGH_ORDER = "The meshes differ by a factor of 1.5 at most, which magnifies that scatter."
local WHY_GAS = "The paper's orders for α2ρ2 are up to 2.1 above nominal, so not asymptotic; "
  .. "it is held to the nominal order less one."

-- The parameters of the rows of Table 2 that belong to "dg" or to "weno".
local function rows_of(method)
  local rows = {}
  for _, row in ipairs(ERRORS) do
    local n, m = row.scheme:match "^P(%d)P(%d)$"
    if method == (n == m and "dg" or "weno") then
      table.insert(rows, { scheme = method, degree = tonumber(m), cells = row.nx })
    end
  end
  return rows
end

local function published_error(run, norm)
  for _, row in ipairs(ERRORS) do
    if row.scheme == scheme_of(run) and row.nx == run.cells[1] then return row[norm:lower()] end
  end
end

local function published_order(scheme, norm, variable)
  for _, row in ipairs(ORDERS) do
    if row.scheme == scheme and row.norm == norm and row.variable == variable then
      return row.order
    end
  end
end

local function order_band(degree, published)
  if degree <= 7 then return { near = published, within = 0.6, reason = WHY_ORDER } end
  return { near = published, within = 1.1, reason = WHY_ORDER .. " " .. WHY_HIGH_ORDER }
end

local function published_errors(family, norm)
  local errors = {}
  for i, run in ipairs(family.runs) do errors[i] = published_error(run, norm) end
  return errors
end

-- The columns of a table that has ours, the paper's and their ratio for each norm.
local function side_by_side(label, quantity, our_format, paper_format)
  local columns = { "scheme", label }
  for _, norm in ipairs(NORMS) do
    local group = symbol(norm) .. quantity
    table.insert(columns, { group = group, label = "ours", format = our_format })
    table.insert(columns, { group = group, label = "paper", format = paper_format })
    table.insert(columns, { group = group, label = "ratio", format = "%.2f" })
  end
  return columns
end

local function append(row, ours, paper)
  table.move({ ours or "", paper, ours and ours / paper or "" }, 1, 3, #row + 1, row)
end

-- Table 2, left half: the errors of α1.
local function compare_errors(t, runs, id)
  local rows = {}
  for i, run in ipairs(runs) do
    local scheme, cells = scheme_of(run), run.cells[1]
    rows[i] = { scheme, cells }
    for _, norm in ipairs(NORMS) do
      local ours, paper = run:error("alpha1", norm), published_error(run, norm)
      t:expect(("%s on %d²: %s error of α1"):format(scheme, cells, symbol(norm)), ours, {
        near = paper, factor = ERROR_FACTOR[norm],
        reason = norm == "Linf" and WHY_MAXIMUM or WHY_INTEGRAL,
      })
      append(rows[i], ours, paper)
    end
  end
  t:table {
    id = "table2-errors-" .. id, title = "Errors of α1 (the paper's Table 2)",
    columns = side_by_side("Nx", " error", "%.2e", "%.2e"), rows = rows,
    caption = "Ratios are ours over the paper's.",
  }
end

-- Table 2, right half: the orders between neighbouring meshes.
local function tabulate_pairwise(t, runs, id)
  local rows = {}
  for _, family in ipairs(dropbench.families(runs)) do
    for i = 2, #family.runs do
      local run = family.runs[i]
      local row = { scheme_of(run), family.runs[i - 1].cells[1] .. " to " .. run.cells[1] }
      for _, norm in ipairs(NORMS) do
        local paper = dropbench.orders.pairwise(family.widths, published_errors(family, norm))
        append(row, family:pairwise("alpha1", norm)[i], paper[i])
      end
      table.insert(rows, row)
    end
  end
  t:table {
    id = "table2-orders-" .. id, title = "Orders of α1 between meshes (the paper's Table 2)",
    columns = side_by_side("Nx", " order", "%.2f", "%.2f"), rows = rows,
    caption = "The paper's are computed from its printed errors. These are not checked.",
  }
end

-- Table 1: the least-squares order of each conserved variable.
local function compare_orders(t, runs, id)
  local rows = {}
  for _, family in ipairs(dropbench.families(runs)) do
    local scheme, degree = scheme_of(family.runs[1]), family.runs[1].parameters.degree
    for _, variable in ipairs(VARIABLES) do
      local row = { scheme, symbol(variable) }
      for _, norm in ipairs(NORMS) do
        local ours, paper = family:fit(variable, norm), published_order(scheme, norm, variable)
        t:order(family.runs, variable, norm, variable == "alpha2rho2"
          and { at_least = degree, reason = WHY_GAS } or order_band(degree, paper))
        append(row, ours, paper)
      end
      table.insert(rows, row)
    end
  end
  t:table {
    id = "table1-" .. id, title = "Least-squares orders (the paper's Table 1)",
    columns = side_by_side("variable", " order", "%.2f", "%.1f"), rows = rows,
    caption = "Each order is fitted to the four meshes of Table 2.",
  }
end

local function plot_regressions(t, runs, id)
  local published = {}
  for i, family in ipairs(dropbench.families(runs)) do
    published[i] = {
      x = family.widths, y = published_errors(family, "L2"), style = "points", group = family.label,
    }
  end
  t:plot_convergence(runs, "alpha1", "L2", {
    id = "regression-alpha1-" .. id, series = published,
    caption = "Filled markers are ours, with their least-squares lines; open ones are the paper's.",
  })
  t:plot_convergence(runs, "rhoE", "L2", { id = "regression-energy-" .. id })
end

local function reproduce_tables(t, method)
  local runs = t:sweep(rows_of(method))
  t:finishes(runs)
  compare_errors(t, runs, method)
  tabulate_pairwise(t, runs, method)
  compare_orders(t, runs, method)
  plot_regressions(t, runs, method)
end

local function coarse_rows(t)
  local runs = t:sweep {
    { scheme = "dg", degree = 3, cells = { 24, 32 } },
    { scheme = "dg", degree = 5, cells = { 8, 12 } },
    { scheme = "dg", degree = 9, cells = 6 },
  }
  compare_errors(t, runs, "coarse")
  tabulate_pairwise(t, runs, "coarse")
  for _, family in ipairs(dropbench.families(runs)) do
    local published = dropbench.orders.fit(family.widths, published_errors(family, "L2"))
    if #family.runs > 1 then
      t:order(family.runs, "alpha1", "L2", order_band(family.runs[1].parameters.degree, published))
    end
  end
  plot_regressions(t, runs, "coarse")
end

local function largest_miss(cut)
  local misses = {}
  for i, value in ipairs(cut.values) do misses[i] = math.abs(value - cut.exact[i]) end
  return dropbench.max(misses) / (dropbench.max(cut.exact) - dropbench.min(cut.exact))
end

-- The mean of p − p_atm, computed and exact, over the plateau inside the droplet.
local function pressure_jumps(cut, p_atm)
  local plateau = p_atm + 0.9 * (dropbench.max(cut.exact) - p_atm)
  local ours, exact, count = 0, 0, 0
  for i, p in ipairs(cut.exact) do
    if p > plateau then ours, exact, count = ours + cut.values[i], exact + p, count + 1 end
  end
  return ours / count - p_atm, exact / count - p_atm
end

local function cuts(t)
  local run = t:run({ scheme = "dg", degree = 9, cells = 6 }, { observe = function(state)
    return { state:cut("p", { samples = 60 }), state:cut("b1", { samples = 60 }) }
  end })
  local last = readings.last_seen(run)
  local ours, exact = pressure_jumps(last[1], t.parameters.p_atm)
  t:finishes(run)
  t:expect("pressure jump", ours, {
    near = exact, relative = t.parameters.k_eps ^ 2 / 4, unit = "Pa",
    reason = "The diffuse interface raises Laplace's jump by k²/2; half of that tells the two "
      .. "apart. Without surface tension the jump does not survive.",
  })
  for _, cut in ipairs(last) do
    local miss = 100 * largest_miss(cut)
    t:expect(symbol(cut.variable) .. " along y = 0: largest error, over the range", miss, {
      at_most = 2, unit = "%",
      reason = "The paper compares these cuts by eye. 2% of a plot's height is a marker's size.",
    })
    t:plot_cuts(cut, {
      labels = { "P9P9 on 6×6" },
      caption = ("60 samples along y = 0, which lies on cell faces. The largest error is %.2f%% of "
        .. "the exact range."):format(miss),
    })
  end
end

return dropbench.case {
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

  parameters = {
    cells = 24, t_end = 4, cfl = 0.6, positivity = "mixture",
    u = { default = 3, unit = "m/s", meaning = "velocity along x" },
    v = { default = 3, unit = "m/s", meaning = "velocity along y", when = { dim = { 2, 3 } } },
    w = { default = 3, unit = "m/s", meaning = "velocity along z", when = { dim = 3 } },
    radius = { default = 1, above = 0, unit = "m", meaning = "radius of the droplet" },
    k_eps = { default = 0.3, above = 0, meaning = "interface thickness over the radius" },
    sigma = { default = 1, min = 0, unit = "N/m", meaning = "surface tension" },
    p_atm = { default = 1, above = 0, unit = "Pa", meaning = "pressure far from the droplet" },
    rho1 = { default = 1000, above = 0, unit = "kg/m³", meaning = "mean density of the liquid" },
    rho2 = { default = 1, above = 0, unit = "kg/m³", meaning = "mean density of the gas" },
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

  studies = {
    { name = "cuts", title = "Tenth order on 6×6 cells keeps the pressure jump", run = cuts },
    {
      name = "coarse", title = "The coarsest rows of Table 2", tier = { "quick" },
      reduced = "5 of the 36 rows of Table 2, each as in the paper; Table 1 needs all of them.",
      run = coarse_rows,
    },
    {
      name = "dg", title = "ADER-DG of orders 3 to 10: Tables 1 and 2", tier = "nightly",
      run = function(t) reproduce_tables(t, "dg") end,
    },
    {
      name = "weno", title = "ADER-WENO of order 3: Tables 1 and 2", tier = "nightly",
      run = function(t) reproduce_tables(t, "weno") end,
    },
  },
}
