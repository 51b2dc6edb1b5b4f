-- Riemann problems in a tube of length 1 m, without surface tension, against the exact solution:
-- the test of the two subcell limiters and the two finite-volume schemes.
local captions = require "dropbench.problem.captions"
local util = require "dropbench.base.util"

local exact, merged, map, mean = dropbench.exact, dropbench.merged, util.map, util.mean

-- The solver needs both phases everywhere: a gas is a mixture of two equal halves, and a pure fluid
-- holds a trace of the other. The exact solution is that of these mixtures.
local TRACE = 1e-6
local AIR = { gamma1 = 1.4, pi1 = 0, gamma2 = 1.4, pi2 = 0 }

local function gas(rho, u, p) return { rho1 = rho, rho2 = rho, alpha1 = 0.5, u = u, p = p } end

local PLATEAU = {
  share = 0.01, reason = "The edges of a plateau and the start's errors reach into its middle.",
}
local RAREFIED = "On these meshes the start's errors are comparable to the small star values."
local THIN_LAYER = "The shocked air is a few cells wide on these meshes, and p* is 1.4% of p_left."

local PROBLEMS = {
  sod = {
    title = "Sod's problem", fluids = AIR, jump = 0.5, t_end = 0.25,
    left = gas(1, 0, 1), right = gas(0.125, 0, 0.1),
  },
  ["double-rarefaction"] = {
    title = "Two rarefactions leave a near vacuum", fluids = AIR, jump = 0.5, t_end = 0.15,
    left = gas(1, -2, 0.4), right = gas(1, 2, 0.4), log_pressure = true,
    plateau = { share = 0.05, reason = "This is 0.1% of the initial density, and less of p." },
    unresolved = { p_star = RAREFIED, rho_star_left = RAREFIED, rho_star_right = RAREFIED },
  },
  ["left-blast"] = {
    title = "A blast from the left", fluids = AIR, jump = 0.5, t_end = 0.012,
    left = gas(1, 0, 1000), right = gas(1, 0, 0.01),
  },
  ["right-blast"] = {
    title = "A blast from the right", fluids = AIR, jump = 0.5, t_end = 0.035,
    left = gas(1, 0, 0.01), right = gas(1, 0, 100),
  },
  ["water-air"] = {
    title = "Water at 1 GPa against air", jump = 0.7, t_end = 2.4e-4,
    fluids = { gamma1 = 4.4, pi1 = 6e8, gamma2 = 1.4, pi2 = 0 },
    left = { rho1 = 1000, rho2 = 50, alpha1 = 1 - TRACE, u = 0, p = 1e9 },
    right = { rho1 = 1000, rho2 = 50, alpha1 = TRACE, u = 0, p = 1e5 },
    unresolved = { p_star = THIN_LAYER, rho_star_right = THIN_LAYER },
    smeared_start = true, log_pressure = true,
  },
  ["epoxy-spinel"] = {
    title = "A shock in a mixture of epoxy and spinel", jump = 0.6, t_end = 8e-5,
    fluids = { gamma1 = 2.43, pi1 = 5.3e9, gamma2 = 1.62, pi2 = 141e9 },
    left = { rho1 = 1185, rho2 = 3622, alpha1 = 0.5954, u = 0, p = 1e10 },
    right = { rho1 = 1185, rho2 = 3622, alpha1 = 0.5954, u = 0, p = 1e5 },
    mixture_shock = true,
  },
}
local NAMES = {
  "sod", "double-rarefaction", "left-blast", "right-blast", "water-air", "epoxy-spinel",
}
local AXES = { x = 1, y = 2, z = 3 }
local VELOCITIES = { x = "u", y = "v", z = "w" }

-- A weak table counts as a cache, so filling it does not keep a run from being reused.
local function remembering(compute)
  local known = setmetatable({}, { __mode = "k" })
  return function(...)
    local key = table.concat({ ... }, " ")
    known[key] = known[key] or compute(...)
    return known[key]
  end
end

local solution = remembering(function(name, axis)
  local problem, states = PROBLEMS[name], {}
  for _, side in ipairs { "left", "right" } do
    states[side] = merged(problem[side], { u = 0 }, { [VELOCITIES[axis]] = problem[side].u })
  end
  return exact.riemann(merged(problem.fluids, states, { axis = axis, position = problem.jump }))
end)

-- The exact star states and wave speeds; with "pure", those without the traces.
local waves = remembering(function(name, pure)
  local keys = merged(PROBLEMS[name].fluids)
  for _, side in ipairs { "left", "right" } do
    for variable, value in pairs(PROBLEMS[name][side]) do keys[variable .. "_" .. side] = value end
    local alpha1 = PROBLEMS[name][side].alpha1
    if pure and math.min(alpha1, 1 - alpha1) < 2 * TRACE then
      keys["alpha1_" .. side] = alpha1 < 0.5 and 0 or 1
    end
  end
  return exact.values("riemann", keys)
end)

local function density(state) return state.alpha1 * state.rho1 + (1 - state.alpha1) * state.rho2 end

-- Samples along the tube, between two positions
local function along(axis, state, variable, samples, from, to)
  local positions, points = {}, {}
  for i = 1, samples do
    positions[i], points[i] = from + (to - from) * (i - 0.5) / samples, { 0.5, 0.5, 0.5 }
    points[i][AXES[axis]] = positions[i]
  end
  return { position = positions, values = state:sample(points, variable) }
end

-- The mean over the middle third of the plateau between the rays x/t = from and to
local function plateau(run, state, variable, from, to)
  local p = run.parameters
  local function at(share)
    return PROBLEMS[p.problem].jump + (from + share * (to - from)) * state.time
  end
  return mean(along(p.axis, state, variable, 100, at(1 / 3), at(2 / 3)).values)
end

-- Where p first passes halfway from its value ahead of the shock to p*, coming from ahead.
local function shock_position(run, state, side)
  local name = run.parameters.problem
  local halfway = (PROBLEMS[name][side].p + waves(name).p_star) / 2
  local cut = along(run.parameters.axis, state, "p", 20 * dropbench.max(run.cells), 0, 1)
  local first, last, step = 1, #cut.values, 1
  if side == "right" then first, last, step = last, first, -1 end
  for i = first, last, step do
    if cut.values[i] > halfway then return cut.position[i] end
  end
end

local function shock_side(name)
  for _, side in ipairs { "left", "right" } do
    if waves(name).p_star > PROBLEMS[name][side].p then return side end
  end
end

-- The plateaus and the shock, while all waves are inside the tube
local function measure(run, state)
  local p = run.parameters
  local problem, star = PROBLEMS[p.problem], waves(p.problem)
  local first = problem.jump + star.head_left * state.time
  local last = problem.jump + star.head_right * state.time
  if run.breakdown or state.time < 1e-6 * problem.t_end or first < 0 or last > 1 then return {} end
  local side = shock_side(p.problem)
  return {
    p_star = plateau(run, state, "p", star.tail_left, star.tail_right),
    u_star = plateau(run, state, VELOCITIES[p.axis], star.tail_left, star.tail_right),
    rho_star_left = plateau(run, state, "rho", star.tail_left, star.u_star),
    rho_star_right = plateau(run, state, "rho", star.u_star, star.tail_right),
    shock_position = side and shock_position(run, state, side),
  }
end

-- The finite-volume schemes get four cells for each of P3P3's, and so as many unknowns.
local SCHEMES = {
  { label = "P3P3 + TVD", split = 1, keys = { scheme = "dg", degree = 3, limiter = "tvd" } },
  { label = "P3P3 + WENO", split = 1, keys = { scheme = "dg", degree = 3, limiter = "weno" } },
  { label = "TVD", split = 4, keys = { scheme = "tvd" } },
  { label = "P0P2", split = 4, keys = { scheme = "weno", degree = 2 } },
}
local STAR = { "p_star", "u_star", "rho_star_left", "rho_star_right" }
local SYMBOLS = { p_star = "p*", u_star = "u*", rho_star_left = "ρ*L", rho_star_right = "ρ*R" }
local PLOTTED = { "rho", "u", "p" }
local COARSE, FINE = { 50, 100, 200 }, { 200, 400, 800 }

-- Ten looks at a run: how near it is to an unphysical state, and at the end its profiles.
local function watch(name)
  local problem, times = PROBLEMS[name], {}
  for i = 1, 10 do times[i] = problem.t_end * (i / 10) end
  return { at = times, observe = function(state)
    local integrals, cuts = state:integrals(), {}
    local least = integrals.minimum
    for _, variable in ipairs(state.time == problem.t_end and PLOTTED or {}) do
      cuts[variable] = along("x", state, variable, 800, 0, 1)
    end
    return { cuts = cuts, margin = dropbench.min {
      least.rho1, least.rho2, least.alpha1, 1 - integrals.maximum.alpha1,
      least.p + math.min(problem.fluids.pi1, problem.fluids.pi2),
    } }
  end }
end

local function check_positivity(t, runs)
  local margins = {}
  for _, run in ipairs(runs) do
    for _, look in ipairs(run.observations) do table.insert(margins, look.margin) end
  end
  t:expect("least of ρk, αk and p + Πk at ten times", dropbench.min(margins), {
    above = 0, reason = "A state is physical only if all are positive.",
  })
end

local function check_convergence(t, name, families)
  for i, family in ipairs(families) do
    for _, variable in ipairs { "alpha1rho1", "p" } do
      local what = ("%s: L1 orders of %s"):format(SCHEMES[i].label, dropbench.symbol(variable))
      local orders = { table.unpack(family:pairwise(variable, "L1"), 2) }
      t:expect(what .. " between meshes", orders, { above = 0, reason = "The error must fall." })
      if not PROBLEMS[name].mixture_shock then
        t:expect(what .. ", fitted", family:fit(variable, "L1"), {
          at_least = 0.5, reason = "A first-order scheme attains ½ at a contact.",
        })
      end
    end
  end
end

local function check_plateaus(t, name, finest, meshes)
  local problem, star = PROBLEMS[name], waves(name)
  for _, key in ipairs(STAR) do
    local what = SYMBOLS[key] .. " of each scheme"
    local unresolved = meshes == COARSE and problem.unresolved and problem.unresolved[key]
    local tolerance = problem.plateau or PLATEAU
    if unresolved then
      t:skip(what, unresolved .. " The nightly tier checks it.")
    else
      local scale = star[key] ~= 0 and star[key] or problem.left.u
      t:expect(what, map(finest, function(run) return run[key] or 0 / 0 end), {
        near = star[key], within = tolerance.share * math.abs(scale), reason = tolerance.reason,
      })
    end
  end
end

-- In metres; NaN if there is no shock, or none was found.
local function shock_error(run)
  local name = run.parameters.problem
  return run.shock_position and run.shock_position - PROBLEMS[name].jump
    - waves(name)["head_" .. shock_side(name)] * run.time or 0 / 0
end

local function check_shock(t, name, families)
  local star = waves(name)
  for i, family in ipairs(families) do
    local run = family.runs[#family.runs]
    local what = SCHEMES[i].label .. ": error of the shock's position"
    local misses = map(family.runs, function(each) return math.abs(shock_error(each)) end)
    if PROBLEMS[name].smeared_start and run.parameters.scheme ~= "dg" then
      local reason = "Until it has left the smeared interface the shock runs in a mixture, and "
        .. "gains a few cells on any mesh. It must be told from the contact, and converge."
      t:expect(what, misses[#misses], {
        below = (star.head_right - star.u_star) * run.time / 2, unit = "m", reason = reason,
      })
      t:expect(what .. ", order", dropbench.orders.fit(family.widths, misses),
        { at_least = 0.5, reason = reason })
    else
      t:expect(what, misses[#misses] * run.cells[1], {
        at_most = 2, unit = "cells", reason = "A captured shock is up to four cells wide.",
      })
    end
  end
end

local function tabulate(t, name, families)
  local star, rows, shock = waves(name), {}, shock_side(name)
  local columns = { "scheme", "cells" }
  local function column(group, label, format)
    table.insert(columns, { group = group, label = label, format = format })
  end
  column("L1 error", "α1ρ1", "%.2e")
  column("L1 error", "p", "%.2e")
  for _, key in ipairs(STAR) do column("plateau's error, %", SYMBOLS[key], "%+.3f") end
  column(nil, "shock's error, cells", "%+.2f")
  column(nil, "troubled, %", "%.1f")
  for i, family in ipairs(families) do
    for _, run in ipairs(family.runs) do
      local row = {
        SCHEMES[i].label, run.cells[1], run:error("alpha1rho1", "L1"), run:error("p", "L1"),
      }
      for _, key in ipairs(STAR) do
        table.insert(row, run[key] and star[key] ~= 0 and 100 * (run[key] / star[key] - 1) or "")
      end
      table.insert(row, shock and shock_error(run) * run.cells[1] or "")
      table.insert(row, run.parameters.scheme == "dg" and 100 * run.troubled_mean or "")
      table.insert(rows, row)
    end
  end
  t:table {
    id = name .. "-errors", title = name .. ": errors against the exact solution",
    columns = columns, rows = rows,
    caption = ("Exact: p* = %.7g Pa, u* = %.7g m/s, ρ*L = %.7g and ρ*R = %.7g kg/m³. A plateau's "
      .. "value is the mean over its middle third."):format(star.p_star, star.u_star,
        star.rho_star_left, star.rho_star_right),
  }
end

local function plot_profiles(t, name, finest)
  local flow, curve = solution(name, "x"), { x = {}, rho = {}, u = {}, p = {} }
  for i = 1, 2001 do
    local x = (i - 1) / 2000
    local state = flow(x, 0, 0, PROBLEMS[name].t_end)
    curve.x[i], curve.rho[i], curve.u[i], curve.p[i] = x, density(state), state.u, state.p
  end
  for _, variable in ipairs(PLOTTED) do
    local series, log = {}, variable == "p" and PROBLEMS[name].log_pressure
    for i, run in ipairs(finest) do
      local cut = not run.breakdown and run.observations[#run.observations].cuts[variable]
      series[#series + 1] = cut and { x = cut.position, y = cut.values,
        label = ("%s, %d cells"):format(SCHEMES[i].label, run.cells[1]) } or nil
    end
    table.insert(series,
      { label = "exact", group = "exact", style = "dashed", x = curve.x, y = curve[variable] })
    t:figure {
      id = name .. "-" .. variable,
      title = ("%s: %s at %s"):format(name, captions.symbol(variable),
        captions.time(PROBLEMS[name].t_end)),
      x = { label = "x (m)" }, series = series,
      y = { label = captions.axis(variable), log = log },
    }
  end
end

local LIMITED = {
  relative = 0.05,
  reason = "Round-off can tip the limiter's verdict on a cell; an integral norm feels that least.",
}

local function against_exact(t, name, meshes)
  local choices = map(SCHEMES, function(scheme)
    local cells = map(meshes, function(count) return count * scheme.split end)
    return merged(scheme.keys, { problem = name, cells = cells })
  end)
  local runs = t:sweep(choices, watch(name))
  local families = dropbench.families(runs)
  local finest = map(families, function(family) return family.runs[#family.runs] end)
  t:finishes(runs)
  t:pin_runs({ "alpha1rho1 L1", "p L1" }, LIMITED)
  check_positivity(t, runs)
  check_convergence(t, name, families)
  check_plateaus(t, name, finest, meshes)
  if shock_side(name) then check_shock(t, name, families) end
  if PROBLEMS[name].mixture_shock then
    local misses = map(finest, function(run)
      return run.p_star and 100 * (run.p_star / waves(name).p_star - 1) or 0 / 0
    end)
    t:note(("The model does not define a shock in a mixture, and a path-conservative scheme need "
      .. "not tend to the one in which each phase follows its own Hugoniot curve. On the finest "
      .. "meshes p* differs from that one's by %+.3f%% to %+.3f%%. No order of convergence is "
      .. "claimed."):format(dropbench.min(misses), dropbench.max(misses)))
  end
  tabulate(t, name, families)
  plot_profiles(t, name, finest)
end

-- ρ, the velocity along the tube and p
local function profiles_along(t, keys, axis)
  local run = t:run(merged(keys, { axis = axis }), { observe = function(state)
    return map({ "rho", VELOCITIES[axis], "p" }, function(variable)
      return along(axis, state, variable, 200, 0, 1).values
    end)
  end })
  return not run.breakdown and run.observations[#run.observations]
end

-- The largest difference of two sets of profiles, as a share of each one's range
local function difference(ours, theirs)
  local shares = {}
  for k, values in ipairs(ours and theirs and ours or {}) do
    local range = dropbench.max(values) - dropbench.min(values)
    for i, value in ipairs(values) do
      table.insert(shares, math.abs(theirs[k][i] - value) / range)
    end
  end
  return dropbench.max(shares)
end

-- Coarse meshes of degree 2 test this as well as fine ones.
local function same_along_axes(t, names, share_of_time)
  t:pin_runs({}, { reason = "On ten cells, one verdict of the limiter decides the errors." })
  for _, name in ipairs(names) do
    for _, scheme in ipairs(SCHEMES) do
      local keys = merged(scheme.keys, {
        problem = name, dim = 3, cells = 10 * scheme.split, degree = scheme.keys.degree and 2,
        t_end = PROBLEMS[name].t_end * share_of_time,
      })
      local x = profiles_along(t, keys, "x")
      t:expect(("%s, %s: y and z against x"):format(name, (scheme.label:gsub("P3", "P2"))),
        map({ "y", "z" }, function(axis) return difference(x, profiles_along(t, keys, axis)) end), {
          at_most = 1e-9,
          reason = "Only the order of sums differs. The limiter's nonlinear weights magnify that "
            .. "round-off; a wrong index would show at the size of the scheme's error, 1e-2.",
        })
    end
  end
end

local function check_star_states(t)
  for _, file in ipairs { "published/toro-star-states.csv", "independent/star-states.csv" } do
    for _, row in ipairs(dropbench.reference(file)) do
      local star = waves(row.problem, "pure")
      for _, key in ipairs(STAR) do
        local rounding = file:find "^published" and 5e-6 * math.max(1, math.abs(row[key]))
          or 5e-7 * row[key]
        t:expect(("%s: %s"):format(row.problem, SYMBOLS[key]), star[key], {
          near = row[key], within = rounding, reason = "The rounding in " .. file .. ".",
        })
      end
    end
  end
end

local studies = {
  { name = "star-states", title = "The exact star states are right", run = check_star_states },
}
for _, name in ipairs(NAMES) do
  table.insert(studies, {
    name = name .. "-coarse", title = PROBLEMS[name].title .. ", on coarse meshes",
    tier = { "quick" }, reduced = "A quarter of the cells.",
    run = function(t) against_exact(t, name, COARSE) end,
  })
  table.insert(studies, {
    name = name, title = PROBLEMS[name].title, tier = "nightly",
    run = function(t) against_exact(t, name, FINE) end,
  })
end
table.insert(studies, {
  name = "axes-short", title = "The first steps are the same along x, y and z", tier = { "quick" },
  reduced = "Two of the six problems, for a quarter of the time.",
  run = function(t) same_along_axes(t, { "double-rarefaction", "water-air" }, 0.25) end,
})
table.insert(studies, {
  name = "axes", title = "Each problem has the same answer along x, y and z", tier = "nightly",
  run = function(t) same_along_axes(t, NAMES, 1) end,
})

return dropbench.case {
  title = "Shock tubes: four gas problems, water–air and epoxy–spinel",
  citation = "The gas problems are those of E. F. Toro, Riemann Solvers and Numerical Methods for "
    .. "Fluid Dynamics, Table 4.3.",
  description = [[
    Two constant states meet in a tube of length 1 m with open ends. There is no surface tension.
    Through a shock of the exact solution, each phase follows its own Hugoniot curve. In 2-D and 3-D
    the tube is one periodic cell wide, of unit cross-section, so that norms are as in 1-D.]],

  parameters = {
    dim = { default = function(p) return AXES[p.axis] end },
    cells = { default = 100, meaning = "cells along the tube, or by axis as 100x4" },
    t_end = { default = function(p) return PROBLEMS[p.problem].t_end end },
    limiter = "tvd",
    problem = { default = "sod", choices = NAMES, meaning = "the two states" },
    axis = { default = "x", choices = { "x", "y", "z" }, meaning = "direction of the tube" },
  },

  setup = function(p)
    local axis, cells, boundaries = AXES[p.axis], {}, {}
    if axis > p.dim then error(("axis=%s needs dim=%d or more"):format(p.axis, axis)) end
    for d = 1, p.dim do
      cells[d] = d == axis and p.cells or 1
      boundaries[d] = d == axis and { "outflow", "outflow" } or { "periodic", "periodic" }
    end
    return {
      domain = { lower = 0, upper = 1 }, boundaries = boundaries,
      cells = type(p.cells) == "number" and cells or nil,
      fluids = PROBLEMS[p.problem].fluids, solution = solution(p.problem, p.axis),
    }
  end,
  measure = measure,
  pictures = { "rho", "p" },

  studies = studies,
}
