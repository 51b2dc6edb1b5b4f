-- A smooth flow in which no term of the equations vanishes, made exact by a source. A wrong term
-- leaves an error that does not fall at the scheme's order, however small that error is.
local captions = require "dropbench.problem.captions"

local merged = dropbench.merged

local FLUIDS = { gamma1 = 3, pi1 = 0.9, gamma2 = 1.4, pi2 = 0.2 }
local AMPLITUDE = 0.05
local MEAN = {
  { "rho1", 2 }, { "rho2", 1 }, { "u", 0.9 }, { "v", -1.1 }, { "w", 1.05 }, { "p", 1 },
  { "alpha1", 0.4 }, { "b1", 0.9 }, { "b2", -0.7 }, { "b3", 0.6 }, { "c", 0.5 },
  { "psi1", 0.2 }, { "psi2", -0.3 }, { "psi3", 0.25 },
}
local NOT_IN_PLANE = { w = true, b3 = true, psi1 = true, psi2 = true }
local AXES = { "x", "y", "z" }
local FREQUENCY_SHARES = { 1, -0.7, 0.85 }
local GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5)) -- so that no two variables are in phase

-- The mean state, and one wave along each axis that the flow varies on.
local function waves_on_mean(p)
  local mean, waves = {}, {}
  for axis = 1, p.dim do
    if p.along == "all" or p.along == AXES[axis] then
      local wavenumber = { 0, 0, 0 }
      wavenumber[axis] = 2 * math.pi
      table.insert(waves, {
        wavenumber = wavenumber, frequency = p.frequency * FREQUENCY_SHARES[axis],
        sine = {}, cosine = {},
      })
    end
  end
  for i, entry in ipairs(MEAN) do
    local name = entry[1]
    if not (p.dim == 2 and NOT_IN_PLANE[name]) and (p.ch or not name:find "^psi") then
      mean[name] = name:find "^[uvw]$" and p.speed * entry[2] or entry[2]
      for w, wave in ipairs(waves) do
        local phase = i * w * GOLDEN_ANGLE
        wave.sine[name] = AMPLITUDE * math.cos(phase)
        wave.cosine[name] = AMPLITUDE * math.sin(phase)
      end
    end
  end
  return mean, waves
end

local function setup(p)
  local mean, waves = waves_on_mean(p)
  if #waves == 0 then error(("along=%s is not an axis with dim=%d"):format(p.along, p.dim), 0) end
  local cells
  if p.along ~= "all" and type(p.cells) == "number" then
    cells = {}
    for axis = 1, p.dim do cells[axis] = p.along == AXES[axis] and p.cells or 1 end
  end
  return {
    domain = { lower = 0, upper = 1 }, cells = cells, fluids = FLUIDS,
    solution = dropbench.exact.manufactured(merged(FLUIDS, {
      mean = mean, waves = waves,
      sigma = p.sigma, model = p.model, ch = p.ch, kappa = p.kappa, glm_energy = p.glm_energy,
    })),
  }
end

-- All variables have waves of one size, so the sum of their errors misses none of them.
local function measure(run, state)
  if run.breakdown then return {} end
  local sum = 0
  for _, name in ipairs(state:variables().primitive) do sum = sum + run.errors[name].L1 end
  return { total_error = sum }
end

local MODELS = {
  { model = "weak" }, { model = "godunov-powell" }, { model = "glm", glm_energy = false },
  { model = "glm", glm_energy = true }, { model = "godunov-powell-glm", glm_energy = false },
  { model = "godunov-powell-glm", glm_energy = true },
}
local PREDICTORS = { "primitive", "conservative" }
local FLUXES = { "hll", "rusanov" }
local EACH_AXIS = {
  { dim = 1 }, { dim = 2, along = { "x", "y" } }, { dim = 3, along = { "x", "y", "z" } },
}

-- Each scheme on meshes that resolve the waves, and keep its error above round-off. Under a flux
-- far from upwind, an even degree of DG reaches its order only on finer meshes than these.
-- So those get a supersonic flow, in which both fluxes are close to upwind.
local SUPERSONIC = 4.5
local SCHEMES = {}
for i, cells in ipairs { 32, 24, 16, 12, 8, 6, 5, 4, 4, 4 } do
  local degree = i - 1
  local speed = degree > 0 and degree % 2 == 0 and SUPERSONIC or 1
  SCHEMES[i] = { scheme = "dg", degree = degree, cells = { cells, 2 * cells }, speed = speed }
end
for degree = 1, 5 do
  table.insert(SCHEMES, { scheme = "weno", degree = degree, cells = { 32, 64 }, speed = 1 })
end
table.insert(SCHEMES, { scheme = "tvd", slope = { "minmod", "mc" }, cells = { 32, 64 }, speed = 1 })

-- Every way to take one table from each list, merged.
local function combinations(list, ...)
  if not list then return { {} } end
  local all = {}
  for _, first in ipairs(list) do
    for _, rest in ipairs(combinations(...)) do table.insert(all, merged(first, rest)) end
  end
  return all
end

local function scheme_of(p)
  return captions.scheme(p) .. (p.scheme == "tvd" and " " .. p.slope or "")
end

local function scheme_and_dimension(p) return ("%s, %d-D"):format(scheme_of(p), p.dim) end

local function model_and_predictor(p)
  return ("%s%s, %s predictor, %d-D"):format(p.model, p.glm_energy and " with glm_energy" or "",
    p.predictor, p.dim)
end

local function total_errors(runs)
  local errors = {}
  for i, run in ipairs(runs) do errors[i] = run.total_error or 0 / 0 end
  return errors
end

local function order_of(widths, runs)
  return dropbench.orders.fit(widths, total_errors(runs)) or 0 / 0
end

local function half_below(design)
  return {
    at_least = design - 0.5,
    reason = "Half an order below the design tells it from the next lower order.",
  }
end

local function plot_errors(t, id, x_label, series, caption)
  t:figure {
    id = id, title = "Total error", series = series, caption = caption,
    x = { label = x_label, log = true },
    y = { label = "sum of the L1 errors, each in SI units", log = true },
  }
end

-- Checks the order of every family. Those to which `name_of` gives one name share a check, a row
-- and, if `plotted`, the curve of their first.
local function check_orders(t, id, runs, name_of, plotted, claim)
  local groups, rows, series = {}, {}, {}
  for _, family in ipairs(dropbench.families(runs)) do
    local p, errors = family.runs[1].parameters, total_errors(family.runs)
    local name = name_of(p)
    if not groups[name] then
      groups[name] = { name = name, design = (p.degree or 1) + 1, orders = {}, errors = {} }
      table.insert(groups, groups[name])
      table.insert(series, { label = name, x = family.widths, y = errors, style = "linespoints" })
    end
    table.insert(groups[name].orders, order_of(family.widths, family.runs))
    table.insert(groups[name].errors, errors[#errors])
  end
  for i, group in ipairs(groups) do
    t:expect(group.name .. ": order", group.orders, merged(half_below(group.design), claim))
    rows[i] = {
      group.name, #group.orders, group.design, dropbench.min(group.orders),
      dropbench.max(group.orders), dropbench.max(group.errors),
    }
  end
  t:table {
    id = "orders-" .. id, title = "Orders of the total error", rows = rows,
    columns = {
      "", "settings", { group = "order", label = "design" },
      { group = "order", label = "least", format = "%.2f" },
      { group = "order", label = "greatest", format = "%.2f" },
      { label = "largest error on the finest mesh", format = "%.1e" },
    },
  }
  if plotted then plot_errors(t, "errors-" .. id, "cell width (m)", series) end
end

-- Each term holds one derivative, so a flow along each axis in turn reaches them all, on a row of
-- cells. The predictor's terms weigh only Δt, and need the small error of a high degree to show.
local function terms(t)
  local fine = { {
    predictor = PREDICTORS, scheme = "dg", degree = 5, time_order = 4, cells = { 5, 10 },
    t_end = 0.01,
  } }
  local choices = combinations(MODELS, { EACH_AXIS[1], EACH_AXIS[2] }, fine)
  local each_switch_both_ways = { MODELS[2], MODELS[3], MODELS[6] }
  local in_space = combinations(t.tier == "quick" and each_switch_both_ways or MODELS,
    { EACH_AXIS[3] }, fine)
  table.move(in_space, 1, #in_space, #choices + 1, choices)
  check_orders(t, "terms", t:sweep(choices), model_and_predictor)
end

-- Finite volumes take much of each term from the jumps at the faces, which DG hardly has.
local function volumes(t)
  local runs = t:sweep(combinations({
    { scheme = "dg", degree = 0, flux = FLUXES, cells = { 64, 128 } },
    { scheme = "tvd", slope = "mc", cells = { 32, 64 } },
    { scheme = "weno", degree = 2, cells = { 24, 48 } },
  }, EACH_AXIS, { { t_end = 0.03 } }))
  check_orders(t, "volumes", runs, scheme_and_dimension)
end

local function schemes(t)
  local options = { dim = 1, t_end = 0.05, flux = FLUXES, predictor = PREDICTORS }
  local runs = t:sweep(t.tier == "quick" and combinations(SCHEMES, { options })
    or combinations(SCHEMES, MODELS, { merged(options, { picard = { "growing", "full" } }) }))
  check_orders(t, "schemes", runs, scheme_of, true)
end

-- If cells and faces differ in how they take div u, α1 loses an order at even degrees. That needs a
-- fine mesh to stand out from the other errors.
local function even_degrees(t)
  local runs = t:sweep {
    dim = 1, model = "godunov-powell", scheme = "dg", degree = 2, predictor = PREDICTORS,
    cells = { 128, 256 }, speed = SUPERSONIC, t_end = 0.03,
  }
  t:order(runs, "rho1", "L1", half_below(3))
end

local function coarse_boxes(t)
  local runs = t:sweep {
    { dim = 2, scheme = "dg", degree = 3, cells = { 6, 12 } },
    { dim = 2, scheme = "weno", degree = 3, cells = { 16, 32 } },
    { dim = 2, scheme = "tvd", slope = "mc", cells = { 16, 32 } },
    { dim = 3, scheme = "dg", degree = 3, cells = { 3, 5 }, t_end = 0.01 },
    { dim = 3, scheme = "weno", degree = 2, cells = { 10, 14 }, t_end = 0.02 },
    { dim = 3, scheme = "tvd", slope = "mc", cells = { 12, 18 }, t_end = 0.02 },
  }
  check_orders(t, "coarse", runs, scheme_and_dimension, true)
end

-- The schemes' first meshes times `share`, and 1.5 times those. The fastest wave crosses about a
-- cell in 2-D, and half of one in 3-D.
local function boxes(dim, share, last_degree)
  return function(t)
    local choices = {}
    for _, scheme in ipairs(SCHEMES) do
      local cells = math.ceil(share * scheme.cells[1])
      if scheme.scheme ~= "dg" or scheme.degree <= last_degree then
        table.insert(choices, merged(scheme, {
          dim = dim, cells = { cells, math.ceil(1.5 * cells) },
          t_end = 1 / (cells * (t.parameters.ch + scheme.speed)) / (dim - 1),
        }))
      end
    end
    check_orders(t, dim .. "d", t:sweep(choices), scheme_and_dimension, true)
  end
end

local function tenth_order(t)
  local runs = t:sweep(combinations({
    { dim = 1, cells = { 5, 8 }, t_end = 0.5 }, { dim = 2, cells = { 5, 8 }, t_end = 0.05 },
    { dim = 3, cells = { 5, 7 }, t_end = 0.001 },
  }, { { scheme = "dg", degree = 9 } }))
  check_orders(t, "tenth", runs, scheme_and_dimension, false,
    { claim = "tenth-order", shown = "order under refinement" })
  for _, family in ipairs(dropbench.families(runs)) do
    local finest = family.runs[#family.runs]
    t:expect(scheme_and_dimension(finest.parameters) .. ": total error", finest.total_error, {
      at_most = 1e-11,
      reason = "A wrong constant or a tolerance inside the solver would stop the error above this.",
    })
  end
end

-- One mesh of P9P9, whose error in space is below that of every step taken here. The full Picard
-- iteration has one sweep more than it needs, and gains an order by it.
local function check_time_orders(t, id, highest, picards, settings)
  local columns, rows, series = { "time_order" }, {}, {}
  for order = 1, highest do rows[order] = { order } end
  for _, picard in ipairs(picards) do
    for _, predictor in ipairs(PREDICTORS) do
      table.insert(columns, { group = "picard=" .. picard, label = predictor, format = "%.2f" })
    end
    for order, row in ipairs(rows) do
      for _, predictor in ipairs(PREDICTORS) do
        local runs = t:sweep(merged(settings, {
          dim = 1, scheme = "dg", degree = 9, time_order = order, picard = picard,
          predictor = predictor,
        }))
        table.insert(row, order_of(settings.cfl, runs))
        series[order] = series[order] or {
          label = "time_order=" .. order, x = settings.cfl, y = total_errors(runs),
          style = "linespoints",
        }
      end
      t:expect(("%s flow, time_order=%d, picard=%s: order"):format(id, order, picard),
        { row[#row - 1], row[#row] },
        merged(half_below(picard == "full" and order > 1 and order + 1 or order),
          order == 10 and picard == "growing"
            and { claim = "tenth-order", shown = "order in time" } or {}))
    end
  end
  local title = ("Orders in time, in the %s flow"):format(id)
  t:table { id = "time-" .. id, title = title, columns = columns, rows = rows }
  plot_errors(t, "time-" .. id, "CFL number", series,
    ("The %s flow, with growing sweeps and the primitive predictor."):format(id))
end

local function time(t)
  local rate = 6000
  check_time_orders(t, "slow", 3, { "growing" }, { cells = 10, cfl = { 0.8, 0.4 }, t_end = 0.004 })
  check_time_orders(t, "fast", 10, { "growing", "full" },
    { cells = 16, cfl = { 0.8, 0.6, 0.4 }, kappa = rate, frequency = rate, t_end = 4.8 / rate })
  t:note(([[A stable step is too short for a high order in time to show in the usual, slow flow. In
    the fast one, κ and the frequency are %d/s, so that κΔt and ωΔt equal the CFL number.]])
    :format(rate))
end

-- The study `run`, with the total error of each of its runs pinned.
local function pinned(run)
  return function(t)
    t:pin_runs({ "total_error" }, {
      relative = 0.005, within = 1e-12,
      reason = "The flow is smooth; round-off adds some 1e-14 to each of up to 14 variables.",
    })
    run(t)
  end
end

local STUDIES = {
  { name = "terms", title = "Every term of every model, along each axis", run = terms },
  { name = "time", title = "Orders 1 to 10 in time", run = time },
  { name = "volumes", title = "The terms on the faces of finite volumes", run = volumes },
  { name = "schemes", title = "Every scheme, flux and predictor in 1-D", run = schemes },
  { name = "even", title = "An even degree keeps its order on fine meshes", run = even_degrees },
  {
    name = "coarse", title = "Flows that vary on all axes", tier = { "quick" },
    reduced = "Three schemes in 2-D and in 3-D, on coarse meshes.", run = coarse_boxes,
  },
  { name = "2d", title = "Up to order 9 in 2-D", tier = "nightly", run = boxes(2, 1, 8) },
  { name = "3d", title = "Up to order 6 in 3-D", tier = "nightly", run = boxes(3, 0.5, 5) },
  { name = "tenth", title = "Order 10, down to 1e-11", tier = "nightly", run = tenth_order },
}
for _, study in ipairs(STUDIES) do study.run = pinned(study.run) end

return dropbench.case {
  title = "Manufactured solutions: every term, at the design order",
  description = [[
    Each primitive variable is a constant and one sine wave along each axis of the periodic unit
    box. So div u, curl b, ψ and curl ψ are not zero, b stays away from zero, and all terms are of
    one size. The source comes from automatic differentiation of a second statement of the
    equations, which shares no code with the solver. The total error is the sum of the L1 errors of
    the primitive variables.]],

  parameters = {
    cells = 8, t_end = 0.1, model = "godunov-powell-glm", ch = 2.2, kappa = 1.5, glm_energy = true,
    sigma = { default = 0.8, min = 0, unit = "N/m", meaning = "surface tension" },
    frequency = { default = 5, unit = "rad/s", meaning = "of the wave along x; the others follow" },
    speed = { default = 1, meaning = "factor on the mean velocity; from 2.6 it is supersonic" },
    along = {
      default = "all", choices = { "all", "x", "y", "z" },
      meaning = "the axes on which the flow varies; the others get one cell",
    },
  },
  setup = setup,
  measure = measure,
  claims = {
    { id = "tenth-order", where = "Abstract", studies = { { "time", "tenth" } },
      says = "The schemes reach order ten in time as well as in space.",
      scope = "These are our manufactured solutions; the paper's own test is in Table 1." },
  },
  studies = STUDIES,
}
