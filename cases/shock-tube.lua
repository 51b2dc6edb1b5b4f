-- Riemann problems in a tube of length 1 m, without surface tension, against the exact solution:
-- the test of the two subcell limiters and the two finite-volume schemes.
local tube = require "dropbench.studies.tube"
local util = require "dropbench.base.util"

local map, merged = util.map, util.merged

-- The solver needs both phases everywhere: a gas is a mixture of two equal halves, and a pure fluid
-- holds a trace of the other. The exact solution is that of these mixtures.
local TRACE = 1e-6
local AIR = { gamma1 = 1.4, pi1 = 0, gamma2 = 1.4, pi2 = 0 }
local function gas(rho, u, p) return { rho1 = rho, rho2 = rho, alpha1 = 0.5, u = u, p = p } end

local PROBLEMS = {
  { name = "sod", title = "Sod's problem",
    fluids = AIR, left = gas(1, 0, 1), right = gas(0.125, 0, 0.1), jump = 0.5, t_end = 0.25 },
  { name = "double-rarefaction", title = "Two rarefactions leave a near vacuum", log_p = true,
    fluids = AIR, left = gas(1, -2, 0.4), right = gas(1, 2, 0.4), jump = 0.5, t_end = 0.15 },
  { name = "left-blast", title = "A blast from the left",
    fluids = AIR, left = gas(1, 0, 1000), right = gas(1, 0, 0.01), jump = 0.5, t_end = 0.012 },
  { name = "right-blast", title = "A blast from the right",
    fluids = AIR, left = gas(1, 0, 0.01), right = gas(1, 0, 100), jump = 0.5, t_end = 0.035 },
  { name = "water-air", title = "Water at 1 GPa against air", log_p = true,
    fluids = { gamma1 = 4.4, pi1 = 6e8, gamma2 = 1.4, pi2 = 0 }, jump = 0.7, t_end = 2.4e-4,
    left = { rho1 = 1000, rho2 = 50, alpha1 = 1 - TRACE, u = 0, p = 1e9 },
    right = { rho1 = 1000, rho2 = 50, alpha1 = TRACE, u = 0, p = 1e5 } },
  { name = "epoxy-spinel", title = "A shock in a mixture of epoxy and spinel",
    fluids = { gamma1 = 2.43, pi1 = 5.3e9, gamma2 = 1.62, pi2 = 141e9 }, jump = 0.6, t_end = 8e-5,
    left = { rho1 = 1185, rho2 = 3622, alpha1 = 0.5954, u = 0, p = 1e10 },
    right = { rho1 = 1185, rho2 = 3622, alpha1 = 0.5954, u = 0, p = 1e5 } },
}

-- Water and air at one pressure. Mixing turns a jump of v into heat, so only one of them has it.
local function contact(name, u, v)
  return { name = name, fluids = PROBLEMS[5].fluids, jump = 0.5, t_end = 1e-3,
    left = { rho1 = 1000, rho2 = 2, alpha1 = 1 - TRACE, c = 1, u = u, v = v, p = 1e5 },
    right = { rho1 = 900, rho2 = 1, alpha1 = TRACE, c = 0, u = u, v = -2 * v, p = 1e5 } }
end
local ALL = util.extend(merged(PROBLEMS), { contact("contact", 0, 10), contact("moving", 100, 0) })

local ALLAIRES = map(ALL, function(problem) return merged(problem, { kapila = false }) end)
local function problem_of(p)
  return dropbench.row(p.kapila == false and ALLAIRES or ALL, { name = p.problem })
end

local case = {
  title = "Shock tubes: four gas problems, water–air and epoxy–spinel",
  citation = "The gas problems are those of E. F. Toro, Riemann Solvers and Numerical Methods for "
    .. "Fluid Dynamics, Table 4.3.",
  description = [[
    Two constant states meet in a tube of length 1 m with open ends. There is no surface tension.
    Through a shock of the exact solution, each phase follows its own Hugoniot curve. In 2-D and 3-D
    the tube is one periodic cell wide, of unit cross-section, so that norms are as in 1-D.]],
  parameters = {
    dim = { default = function(p) return tube.AXES[p.axis] end }, limiter = "tvd",
    cells = { default = 100, meaning = "cells along the tube, or by axis as 100x4" },
    t_end = { default = function(p) return problem_of(p).t_end end },
    problem = { default = "sod", choices = dropbench.column(ALL, "name"),
      meaning = "the two states" },
    axis = { default = "x", choices = { "x", "y", "z" }, meaning = "direction of the tube" },
  },
  setup = function(p)
    local problem, axis, cells, boundaries = problem_of(p), tube.AXES[p.axis], {}, {}
    if axis > p.dim then error(("axis=%s needs dim=%d or more"):format(p.axis, axis)) end
    for d = 1, p.dim do
      cells[d] = d == axis and p.cells or 1
      boundaries[d] = d == axis and { "outflow", "outflow" } or { "periodic", "periodic" }
    end
    return { domain = { lower = 0, upper = 1 }, cells = type(p.cells) == "number" and cells or nil,
      boundaries = boundaries, fluids = problem.fluids, solution = tube.solution(problem, p.axis) }
  end,
  measure = function(run, state) return tube.measure(problem_of(run.parameters), run, state) end,
  pictures = { "rho", "p" },
}

-- The finite-volume schemes get four cells for each of DG's, and so as many unknowns as P3P3.
local SCHEMES = {
  { scheme = "dg", degree = 3, limiter = "tvd" }, { scheme = "dg", degree = 3, limiter = "weno" },
  { scheme = "tvd" }, { scheme = "weno", degree = 2 },
}
local function split(scheme) return scheme.scheme == "dg" and 1 or 4 end

-- The plateaus that the coarse meshes do not resolve
local RAREFIED = "On these meshes the start's errors are comparable to the small star values."
local THIN = "The shocked air is a few cells wide on these meshes, and p* is far below p_left."
local UNRESOLVED = {
  ["double-rarefaction"] = { ["p*"] = RAREFIED, ["ρ*L"] = RAREFIED, ["ρ*R"] = RAREFIED },
  ["water-air"] = { ["p*"] = THIN, ["ρ*R"] = THIN },
}

local function check_orders(t, problem, family, scheme)
  for _, variable in ipairs { "alpha1rho1", "p" } do
    local what = ("%s: L1 orders of %s"):format(scheme, dropbench.symbol(variable))
    t:expect(what .. " between meshes", { table.unpack(family:pairwise(variable, "L1"), 2) },
      { above = 0, reason = "The error must fall." })
    if problem.name ~= "epoxy-spinel" then
      t:expect(what .. ", fitted", family:fit(variable, "L1"),
        { at_least = 0.5, reason = "A first-order scheme attains ½ at a contact." })
    end
  end
end

local function check_shock(t, problem, family, scheme)
  local what, run = scheme .. ": error of the shock's position", family.runs[#family.runs]
  local misses = map(family.runs, function(r) return math.abs(tube.shock_error(problem, r)) end)
  if problem.name == "water-air" and run.parameters.scheme ~= "dg" then
    local star = tube.star(problem)
    local reason = "Until it has left the smeared interface the shock runs in a mixture, and "
      .. "gains a few cells on any mesh. It must be told from the contact, and converge."
    t:expect(what, misses[#misses],
      { below = (star.head_right - star.u_star) * run.time / 2, unit = "m", reason = reason })
    t:expect(what .. ", order", dropbench.orders.fit(family.widths, misses),
      { at_least = 0.5, reason = reason })
  else
    t:expect(what, misses[#misses] * run.cells[1],
      { at_most = 2, unit = "cells", reason = "A captured shock is up to four cells wide." })
  end
end

local function check_plateaus(t, problem, finest)
  local share, reason = 0.01, "The edges of a plateau and the start's errors reach into its middle."
  if problem.name == "double-rarefaction" then
    share, reason = 0.05, "This is 0.1% of the initial density, and less of p."
  end
  for _, plateau in ipairs(tube.PLATEAUS) do
    local what, exact = plateau.symbol .. " of each scheme", tube.star(problem)[plateau.key]
    local unresolved = t.tier == "quick" and (UNRESOLVED[problem.name] or {})[plateau.symbol]
    if unresolved then
      t:skip(what, unresolved .. " The nightly tier checks it.")
    else
      t:expect(what, dropbench.column(finest, plateau.key), { near = exact, reason = reason,
        within = share * math.abs(exact ~= 0 and exact or problem.left.u) })
    end
  end
end

local function against_exact(t, problem, meshes)
  local runs = t:sweep(map(SCHEMES, function(scheme)
    local cells = map(meshes, function(count) return count * split(scheme) end)
    return merged(scheme, { problem = problem.name, cells = cells })
  end), tube.watch(problem))
  problem = problem_of(runs[1].parameters) -- the command may have chosen the model
  t:finishes(runs)
  t:pin_runs({ "alpha1rho1 L1", "p L1" }, { relative = 0.05, reason = "Round-off can tip the "
    .. "limiter's verdict on a cell; an integral norm feels that least." })
  t:expect("least of ρk, αk and p + Πk at ten times", util.min(map(runs, tube.margin)),
    { above = 0, reason = "A state is physical only if all are positive." })
  local finest = map(dropbench.families(runs), function(family)
    local scheme = tube.scheme(family.runs[1].parameters)
    check_orders(t, problem, family, scheme)
    if tube.shock_side(problem) then check_shock(t, problem, family, scheme) end
    return family.runs[#family.runs]
  end)
  check_plateaus(t, problem, finest)
  if problem.name == "epoxy-spinel" then
    t:note [[The model does not define a shock in a mixture, and a path-conservative scheme need not
      tend to the one in which each phase follows its own Hugoniot curve. No order is claimed.]]
  end
  tube.tabulate(t, problem, runs)
  tube.plot(t, problem, finest)
end

-- Coarse meshes of degree 2 test this as well as fine ones.
local function same_along_axes(t, problems, share_of_time)
  t:pin_runs({}, { reason = "On ten cells, one verdict of the limiter decides the errors." })
  for _, problem in ipairs(problems) do
    for _, scheme in ipairs(SCHEMES) do
      local p = merged(scheme, { problem = problem.name, dim = 3, cells = 10 * split(scheme),
        degree = scheme.degree and 2, t_end = problem.t_end * share_of_time })
      t:expect(("%s, %s: y and z against x"):format(problem.name, tube.scheme(p)),
        tube.anisotropy(t, p), { at_most = 1e-9,
          reason = "Only the order of sums differs. The limiter's nonlinear weights magnify that "
            .. "round-off; a wrong index would show at the size of the scheme's error, 1e-2." })
    end
  end
end

local function with_schemes(cells, common)
  return map(SCHEMES, function(scheme)
    return merged(scheme, common, { cells = cells * split(scheme) })
  end)
end

-- The largest error in some variables, each over its scale.
local function worst(run, scales)
  return run.breakdown and 0 / 0 or util.max(map(util.sorted_keys(scales), function(name)
    return run:error(name, "Linf") / scales[name]
  end))
end

local function contacts(t)
  t:pin_runs({}, { reason = "The errors are round-off." })
  local jumps = { alpha1 = 1, alpha1rho1 = 1000, alpha2rho2 = 1, c = 1, v = 30, u = 30, p = 1e5 }
  local function label(run)
    local p = run.parameters
    return ("%s, %s, %d-D, kapila=%s"):format(p.flux, tube.scheme(p), p.dim, p.kapila)
  end
  local variants = { { axis = "x" }, { axis = "x", kapila = false, model = "glm", ch = 3000 },
    { axis = "x", dim = 2, model = "weak" }, { axis = "z", t_end = 2e-4 } }
  for _, variant in ipairs(variants) do
    for _, run in ipairs(t:sweep(with_schemes(10, merged(variant,
      { problem = "contact", flux = "hllem" })))) do
      t:expect(label(run) .. ": change of a contact at rest", worst(run, jumps), { at_most = 1e-7,
        reason = "Water's p is rounded to 2e-16 γΠ, 5e-12 of it, in each of up to 1,000 steps." })
    end
  end
  for _, run in ipairs(t:sweep(with_schemes(10, { problem = "contact", flux = "hll" }))) do
    t:expect(label(run) .. ": change of a contact at rest", worst(run, jumps),
      { at_least = 0.1, reason = "HLL spreads the jump, which shows that the check can fail." })
  end
  local moving = with_schemes(10, { problem = "moving", flux = "hllem", kapila = { true, false } })
  for _, run in ipairs(t:sweep { moving[1], moving[3] }) do -- WENO weighs each variable apart
    t:expect(label(run) .. ": change of p and u at a moving contact",
      worst(run, { p = 1e5, u = 100 }), { at_most = 1e-7, reason = "The same round-off." })
  end
end

-- The other flux, and the other model against its own exact solution.
local function variants(t)
  t:pin_runs({}, { reason = "The default flux and model pin these problems." })
  local choices = map(PROBLEMS, function(problem) return { problem.name, "hllem", true } end)
  for _, choice in ipairs(util.extend(choices, {
    { "water-air", "hllem", false }, { "epoxy-spinel", "hll", false },
  })) do
    local given = { problem = choice[1], flux = choice[2], kapila = choice[3] }
    local coarse, fine = t:sweep(with_schemes(25, given)), t:sweep(with_schemes(100, given))
    local orders = {}
    for i, run in ipairs(fine) do
      orders[i] = (run.breakdown or coarse[i].breakdown) and 0 / 0
        or math.log(coarse[i]:error("alpha1rho1", "L1") / run:error("alpha1rho1", "L1"), 4)
    end
    t:expect(("%s, %s, kapila=%s: L1 orders of α1ρ1"):format(table.unpack(choice)), orders,
      { at_least = 0.5, reason = "A first-order scheme attains ½ at a contact." })
  end
end

local function densities(t)
  t:pin_runs({ "p L1" }, { relative = 0.05, reason = "Round-off can tip the limiter's verdicts." })
  local rows = {}
  for _, scheme in ipairs(SCHEMES) do
    for _, unknowns in ipairs { 400, 1600 } do
      local runs = t:sweep(merged(scheme, { problem = "water-air", flux = { "hll", "hllem" },
        cells = unknowns * split(scheme) // 4 }),
        { observe = function(state) return tube.density_error(state, unknowns) end })
      t:finishes(runs)
      table.insert(rows, { tube.scheme(runs[1].parameters), runs[1].cells[1],
        runs[1].observations[1], runs[2].observations[1],
        runs[1]:error("p", "L1"), runs[2]:error("p", "L1") })
    end
  end
  t:table { id = "water-air-fluxes", title = "water-air: L1 errors with each flux", rows = rows,
    columns = { "scheme", "cells", { "HLL", "HLLEM", group = "ρ, kg/m²", format = "%.2f" },
      { "HLL", "HLLEM", group = "p, Pa m", format = "%.2e" } } }
end

local function check_star_states(t)
  for _, file in ipairs { "published/toro-star-states.csv", "independent/star-states.csv" } do
    for _, row in ipairs(dropbench.reference(file)) do
      local star = tube.star(tube.without_traces(problem_of(row), TRACE))
      for _, plateau in ipairs(tube.PLATEAUS) do
        local value = row[plateau.key]
        t:expect(("%s: %s"):format(row.problem, plateau.symbol), star[plateau.key], { near = value,
          within = file:find "^published" and 5e-6 * math.max(1, math.abs(value)) or 5e-7 * value,
          reason = "The rounding in " .. file .. "." })
      end
    end
  end
end

case.studies = {
  { name = "star-states", title = "The exact star states are right", run = check_star_states } }
for _, problem in ipairs(PROBLEMS) do
  util.extend(case.studies, {
    { name = problem.name .. "-coarse", title = problem.title .. ", on coarse meshes",
      tier = { "quick" }, reduced = "A quarter of the cells.",
      run = function(t) against_exact(t, problem, { 50, 100, 200 }) end },
    { name = problem.name, title = problem.title, tier = "nightly",
      run = function(t) against_exact(t, problem, { 200, 400, 800 }) end } })
end
util.extend(case.studies, {
  { name = "contact", title = "HLLEM keeps a contact between water and air", run = contacts },
  { name = "variants", title = "HLLEM and Allaire's model converge", run = variants },
  { name = "fluxes", title = "What HLLEM does to the errors of water against air", tier = "nightly",
    run = densities },
  { name = "axes-short", title = "The first steps are the same along x, y and z",
    tier = { "quick" }, reduced = "Two of the six problems, for a quarter of the time.",
    run = function(t) same_along_axes(t, { PROBLEMS[2], PROBLEMS[5] }, 0.25) end },
  { name = "axes", title = "Each problem has the same answer along x, y and z", tier = "nightly",
    run = function(t) same_along_axes(t, PROBLEMS, 1) end } })

return dropbench.case(case)
