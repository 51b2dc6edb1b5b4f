-- The pressure in a droplet with a diffuse interface, and how its jump tends to Laplace's as the
-- interface thins: the paper's first figure. Nothing is simulated.
local captions = require "dropbench.problem.captions"

local exact = dropbench.exact

local case = {
  title = "The pressure in a diffuse droplet, and the Young–Laplace law",
  citation = captions.citation "section 2.4, Figure 1",
  description = [[
    A droplet of radius R has the colour function c = ½ erfc((r/R − 1)/k). In equilibrium its
    pressure is p_atm + (d − 1) (σ/R) p̂(r/R, k) in d dimensions. These studies examine that exact
    solution, by which other cases judge the solver; they run no simulation.]],
  claims = {
    { id = "balance", where = "Fig. 1, left", studies = "profiles",
      says = "The pressure profile balances surface tension exactly." },
    { id = "jump-law", where = "Fig. 1, right", studies = "jump",
      says = "The pressure jump exceeds Laplace's by k²/2, for an interface of thickness k." },
    { id = "finite-centre", where = "§2.4", studies = "centre",
      says = "The pressure has a finite value at the centre.",
      shown = "rise of p̂ from r/R = 1e-6 to 1e-8, for k = 0.3",
      at_most = 1e-6, reason = "A bounded slope of order one would give no more." },
  },
  figures = {
    { where = "Fig. 1", studies = { { "profiles", "jump" } }, ids = { "profiles", "jump-law" } },
  },
}

-- With these, p − p_atm is not p̂ itself, so that a lost factor shows.
local RADIUS, SIGMA, P_ATM = 2, 3, 1

local function droplet(k_eps, dim)
  return exact.droplet {
    dim = dim, radius = RADIUS, k_eps = k_eps, sigma = SIGMA, p_atm = P_ATM,
    alpha_min = 0.01, alpha_max = 0.99, rho1 = 1000, rho2 = 1,
  }
end

-- p̂ of a column, against r/R
local function profile(k_eps)
  local flow = droplet(k_eps, 2)
  return function(r) return (flow(r * RADIUS).p - P_ATM) * RADIUS / SIGMA end
end

local function check_reference(t)
  local misses, profiles = {}, {}
  for i, row in ipairs(dropbench.reference "independent/droplet-pressure.csv") do
    local k = row.k_eps
    profiles[k] = profiles[k] or profile(tonumber(k) or 1 / tonumber(k:match "^1/(.*)"))
    misses[i] = math.abs(profiles[k](row.r_star) - row.phat)
  end
  t:expect("largest difference of p̂ from 32 independent values", dropbench.max(misses), {
    at_most = 1e-14, reason = "Round-off: that of r, times a slope of up to 11, and the table's.",
    claim = "balance",
  })
end

-- dp/dr = −(d − 1) σ |b| / r, by central differences
local function check_balance(t, dim)
  local flow, h, misses = droplet(0.3, dim), 1e-5, {}
  for i = 1, 40 do
    local r = i * RADIUS / 20
    local slope = (flow(r + h).p - flow(r - h).p) / (2 * h)
    misses[i] = math.abs(slope + (dim - 1) * SIGMA * math.abs(flow(r).b1) / r)
  end
  t:expect(("%d-D: pressure gradient less capillary force"):format(dim), dropbench.max(misses), {
    at_most = 1e-8, unit = "Pa/m", claim = "balance", shown = "imbalance",
    reason = "Differences over 1e-5 m are good to about 1e-9 Pa/m; the force itself is of order 1.",
  })
end

local function profiles(t)
  check_reference(t)
  check_balance(t, 2)
  check_balance(t, 3)
  local series = { { label = "sharp", style = "dashed", x = { 0, 1, 1, 2 }, y = { 1, 1, 0, 0 } } }
  for _, k in ipairs { 0.05, 0.1, 0.2, 0.3, 0.4 } do
    local phat, x, y = profile(k), {}, {}
    for i = 1, 400 do x[i], y[i] = i / 200, phat(i / 200) end
    table.insert(series, { label = ("k = %g"):format(k), x = x, y = y })
  end
  t:figure {
    id = "profiles", title = "Pressure profiles (the paper's Figure 1, left)", series = series,
    x = { label = "r/R" }, y = { label = "(p − p_atm) R / ((d − 1) σ)" },
    caption = "k is the interface thickness over the radius. The curves start at r/R = 0.005; the "
      .. "thickest shows the logarithmic rise towards the centre.",
  }
end

local function jump_law(t)
  local thicknesses = { 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3 }
  local excess, law, rows = {}, {}, {}
  for i, k in ipairs(thicknesses) do
    local centre = exact.values("droplet-pressure", { k_eps = k, r = 0 })
    excess[i], law[i] = centre.phat - 1, k ^ 2 / 2
    rows[i] = { k, excess[i], law[i], excess[i] / law[i], centre.log_coefficient }
    if k <= 0.1 then
      t:expect(("k = %g: excess over Laplace's jump, over k²/2"):format(k), excess[i] / law[i], {
        near = 1 + 1.5 * k ^ 2, within = 7.5 * k ^ 4 + 1e-15 / k ^ 2, claim = "jump-law",
        reason = "The jump's series is 1 + k²/2 + 3k⁴/4 + 15k⁶/8 + …; we allow twice the first "
          .. "term left out, and round-off.",
      })
    end
  end
  local thin = { table.unpack(thicknesses, 1, 6) }
  t:expect("order of the excess for k ≤ 0.05",
    dropbench.orders.fit(thin, { table.unpack(excess, 1, #thin) }), {
      near = 2, within = 0.01, reason = "The term in k⁴ adds at most 3k² = 0.0075 to the slope.",
      claim = "jump-law", shown = "order in k",
    })
  t:table {
    id = "jump", title = "The pressure jump", rows = rows,
    columns = { { "k", format = "%g" }, { "jump − 1", "k²/2", format = "%.6e" },
      { "ratio", format = "%.6f" }, { "A", format = "%.1e" } },
    caption = "The jump is in units of Laplace's, (d − 1) σ/R. An A below 1e-308 shows as zero.",
  }
  t:figure {
    id = "jump-law", title = "Excess over Laplace's jump (the paper's Figure 1, right)",
    x = { label = "k, the interface's thickness over the radius", log = true },
    y = { label = "pressure jump over Laplace's, less 1", log = true },
    series = {
      { label = "exact", style = "points", x = thicknesses, y = excess },
      { label = "k²/2", style = "dashed", x = thicknesses, y = law },
    },
  }
end

local function centre(t)
  local k = 0.3
  local rise = profile(k)(1e-8) - profile(k)(1e-6)
  local law = math.log(100) * math.exp(-1 / k ^ 2) / (math.sqrt(math.pi) * k)
  t:expect("k = 0.3: p̂ settles towards the centre", rise, { claim = "finite-centre",
    deviation = { near = law, relative = 1e-5, why = [[The integral diverges like −A ln r, with
      A = exp(−1/k²)/(√π k). That is negligible for a thin interface.]] },
  })
  t:expect("k = 0.3: rise of p̂ from r/R = 1e-6 to 1e-8", rise, {
    near = law, relative = 1e-5,
    reason = "This is A ln 100. The next term is 2Ar/k², or 5e-6 of it.",
  })
  t:note("The paper takes the pressure at r = 0, but its integral diverges there like −A ln(r/R), "
    .. "with A = exp(−1/k²)/(√π k). By the jump we mean the limit of p̂ + A ln(r/R).")
end

case.studies = {
  { name = "profiles", title = "The pressure balances surface tension", run = profiles },
  { name = "jump", title = "The jump exceeds Laplace's by k²/2", run = jump_law },
  { name = "centre", title = "The pressure has a weak logarithm at the centre", run = centre },
}

return dropbench.case(case)
