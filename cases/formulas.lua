-- An error band lets through any bug that leaves a scheme convergent. Here a few steps must equal
-- those of dropbench.plain, which evaluates the manual's formulas one state at a time.
local plain = require "dropbench.plain.run"
local rough = require "dropbench.studies.rough"

local covering, merged, mesh = dropbench.covering, dropbench.merged, rough.mesh

local CONSERVED = {
  "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhow", "rhoE", "alpha1", "b1", "b2", "b3", "c",
  "psi1", "psi2", "psi3",
}
local ROUND_OFF = {
  at_most = 1e-9,
  reason = "Round-off, which high degrees and WENO's weights amplify.",
}
local ADER = { predictor = { "primitive", "conservative" }, picard = { "growing", "full" } }
local TIME_ORDERS = { {}, { time_order = 1 }, { time_order = 2 } }

local function measure(run, state)
  local expected, found = plain.of(rough.setup(run.parameters), run.parameters), {}
  local function compare(a, b) found[#found + 1] = math.abs(a - b) / (1 + math.abs(b)) end
  local stored = {}
  for _, name in ipairs(state:variables().conserved) do stored[name] = true end
  for f, name in ipairs(CONSERVED) do
    for k, value in ipairs(stored[name] and state:sample(expected.points, name) or {}) do
      compare(value, expected.states[k][f])
    end
  end
  for k, flag in ipairs(state:sample(expected.points, "troubled")) do
    compare(flag, expected.troubled[k] and 1 or 0)
  end
  for _, name in ipairs { "time", "steps", "troubled_mean", "troubled_max", "first_order_cells" } do
    compare(run[name], expected[name])
  end
  compare(run.tvd_cells or 0, expected.tvd_cells)
  compare(run.scaled_cells or 0, expected.scaled_cells)
  compare(run.breakdown and 1 or 0, expected.breakdown and 1 or 0)
  if run.breakdown and expected.breakdown then
    compare(run.breakdown.time, expected.breakdown.time)
    for j = 1, state.dim do compare(run.breakdown.position[j], expected.breakdown.position[j]) end
  end
  return { difference = dropbench.max(found), resets = expected.resets }
end

local function compare(t, combinations)
  local runs = t:sweep(combinations)
  for i, run in ipairs(runs) do
    t:expect(rough.label(combinations[i]), run.difference, ROUND_OFF)
  end
  return runs
end

local function study(name, title, run)
  return { name = name, title = title, run = function(t)
    t:pin_runs({ "time" }, { relative = 1e-6, reason = "A few steps amplify round-off little." })
    run(t)
  end }
end

-- A comparison says nothing about a path that no run has taken.
local function expect_some(t, what, runs, holds)
  local count = 0
  for _, run in ipairs(runs) do count = count + (holds(run) and 1 or 0) end
  t:expect("runs with " .. what, count, { at_least = 1, reason = "Else that is not tried." })
end

-- The longer sides need two tiles, which overlap.
local function tvd(t)
  compare(t, covering(rough.choices {
    scheme = "tvd", slope = { "minmod", "mc" },
    { mesh "53", mesh "17x3", mesh "2x19", mesh "2x2x9" },
  }))
end

local function weno(t)
  compare(t, covering(rough.choices(merged(ADER, {
    scheme = "weno", max_steps = 1, TIME_ORDERS,
    { mesh("9", 4), mesh("7", 5), mesh("5", 3), mesh("4x3", 2), mesh("2x1x2", 1) },
  }))))
  compare(t, { merged(mesh("1x2x1", 1), { -- a corner of three walls
    scheme = "weno", x_sides = "wall-outflow", y_sides = "wall-outflow", z_sides = "wall-outflow",
  }) })
end

local function dg(t)
  compare(t, covering(rough.choices(merged(ADER, {
    scheme = "dg", jump = 0.2, TIME_ORDERS,
    { mesh("11", 4), mesh("5x4", 0), mesh("3x2", 2), mesh("3x2x2", 1) },
  }))))
end

-- Each degree, and each count of times, has code of its own.
local function degrees(t)
  local combinations = {}
  for degree = 1, 9 do
    local common = { x_sides = "wall-outflow", max_steps = 1, jump = 0.2 }
    table.insert(combinations, merged(common, mesh("1", degree), { picard = "full" }))
    table.insert(combinations,
      merged(common, mesh("4", degree), { limiter = "tvd", dmp_floor = 0.01 }))
  end
  compare(t, combinations)
end

local function limiter(t)
  local common = { scheme = "dg", dmp_floor = 0.02, dmp_variables = { "conserved", "primitive" } }
  local runs = compare(t, covering(rough.choices(merged(common, ADER, {
    rough.LIMITERS, { mesh("11", 3), mesh("13", 0), mesh("9", 1) }, max_steps = 3,
    y_sides = "periodic", z_sides = "periodic",
  }))))
  local plane = { x_sides = rough.SIDES, y_sides = rough.SIDES, { table.unpack(rough.MODELS, 3) } }
  compare(t, covering(merged(common, plane, mesh("4x2", 1), { limiter = "tvd" })))
  local single = { dmp_floor = 0.05, max_steps = 1, y_sides = "inflow-wall", limiter = "tvd" }
  compare(t, {
    merged(single, mesh("3x2", 1), { limiter = "weno", predictor = "conservative" }),
    merged(single, mesh("4x3", 2), { x_sides = "wall-outflow", slope = "mc" }),
    merged(single, mesh("3x2x3", 1), { z_sides = "wall-outflow" }, rough.MODELS[4]),
  })
  expect_some(t, "troubled cells beside others", runs, function(run)
    return run.troubled_mean > 0 and run.troubled_max < 1
  end)
end

-- Smooth flows, in which the detector first passes cells from the change at their nodes alone.
local function screen(t)
  local runs = compare(t, covering(rough.choices {
    limiter = "tvd", jump = 0, max_steps = 12, dmp_range = 0, y_sides = "periodic",
    z_sides = "periodic", dmp_variables = { "conserved", "primitive" }, cfl = { 0.3, 0.9 },
    dmp_floor = { 0.002, 0.005, 0.01 }, { mesh("20", 1), mesh("11", 2) },
  }))
  expect_some(t, "trouble that comes and goes", runs, function(run)
    return run.troubled_max > 2 * run.troubled_mean
  end)
end

-- The streams are slower than the capillary waves, than the cleaning and than sound, and faster.
local function far_field(t)
  local limited = { limiter = "tvd", dmp_floor = 0.02 }
  compare(t, covering(rough.choices {
    x_sides = rough.FAR_SIDES, y_sides = rough.FAR_SIDES, z_sides = rough.FAR_SIDES,
    moving = { false, true }, stream = { 0.3, -1.1, 2.6 }, jump = 0.2,
    {
      merged(mesh "2x3x2", { scheme = "tvd" }), merged(mesh("3x1", 1), { scheme = "weno" }),
      mesh("3x2", 2), mesh("1x2x1", 1), merged(mesh("5", 2), limited),
      merged(mesh("3x2", 1), limited),
    },
  }))
end

-- The drop is torn from the fluid behind it, in steps that may be too long.
local function fallback(t)
  local runs = compare(t, covering {
    x_sides = { "periodic", "inflow-wall" }, y_sides = "wall-outflow", max_steps = 3,
    soft = { 1, 2 }, positivity = { "phases", "mixture" },
    {
      { liquid = true, tear = 2 }, { liquid = true, tear = -5 }, { tear = -25, cfl = 1.3 },
      { liquid = true, tear = 3, fallback = false },
    },
    {
      merged(mesh "27", { scheme = "tvd", slope = "mc" }),
      merged(mesh "6x4", { scheme = "tvd", slope = "mc" }),
      merged(mesh("10", 2), { scheme = "weno" }),
      merged(mesh("7", 1), { limiter = "weno" }),
      merged(mesh("26", 1), { limiter = "tvd", slope = "mc" }),
      merged(mesh("4x3", 1), { limiter = "tvd" }), mesh("25", 1),
    },
  })
  expect_some(t, "first-order cells", runs, function(run) return run.first_order_cells > 0 end)
  expect_some(t, "α1 reset", runs, function(run) return run.resets > 0 and not run.breakdown end)
  expect_some(t, "a breakdown", runs, function(run) return run.breakdown end)
end

local function fallback_tvd(t)
  local runs = compare(t, covering {
    fallback_tvd = true, x_sides = { "periodic", "inflow-wall" }, y_sides = "wall-outflow",
    slope = { "minmod", "mc" },
    {
      { liquid = true, tear = 2 }, { tear = -25, cfl = 1.3 }, { tear = 12, alpha_bound = 0.15 },
      { liquid = true, tear = 3, fallback = false },
    },
    {
      merged(mesh("53", 2), { scheme = "weno" }), merged(mesh("7", 1), { limiter = "weno" }),
      merged(mesh("5x4", 1), { scheme = "weno", predictor = "conservative" }),
      merged(mesh("3x2", 1), { limiter = "weno", predictor = "conservative", max_steps = 1 }),
      merged(mesh("3x2x2", 1), { scheme = "weno", predictor = "conservative", max_steps = 1 }),
    },
  })
  for _, scheme in ipairs { "dg", "weno" } do
    expect_some(t, "cells that TVD saves in " .. scheme, runs, function(run)
      return run.parameters.scheme == scheme and run.tvd_cells > run.first_order_cells
    end)
  end
  expect_some(t, "first-order cells", runs, function(run) return run.first_order_cells > 0 end)
  expect_some(t, "a breakdown", runs, function(run) return run.breakdown end)
end

-- α1 is 0.2 to 0.4 outside the drop and 0.7 to 0.9 inside, so some means are past each bound.
local function bounds(t)
  local runs = compare(t, covering {
    alpha_bound = { 0.15, 0.27 }, soft = { 1, 2 }, x_sides = { "periodic", "inflow-wall" },
    { table.unpack(rough.MODELS, 2, 3) },
    {
      merged(mesh "19", { scheme = "tvd", slope = "mc" }), merged(mesh "5x4", { scheme = "tvd" }),
      merged(mesh("9", 2), { scheme = "weno" }), merged(mesh("3x2x2", 1), { max_steps = 1 }),
      merged(mesh("11", 2), { limiter = "weno", dmp_floor = 0.05 }),
      merged(mesh("4x3", 1), { limiter = "tvd", dmp_floor = 0.05, dmp_form = "printed" }),
    },
  })
  for _, scheme in ipairs { "dg", "weno", "tvd" } do
    expect_some(t, "scaled cells in " .. scheme, runs, function(run)
      return run.parameters.scheme == scheme and run.scaled_cells > 0
    end)
  end
end

-- The thinnest meshes have ghosts that are images of images, and the longest a second tile.
local function gravity(t)
  local sides, limited = { "wall", "wall-outflow", "inflow-wall", "periodic" }, { dmp_floor = 0.02 }
  compare(t, covering {
    gravity = true, x_sides = sides, y_sides = "wall", z_sides = "wall-far",
    { rough.MODELS[1], rough.MODELS[4] },
    {
      merged(mesh "50", { scheme = "tvd", slope = "mc" }), merged(mesh "3x2x1", { scheme = "tvd" }),
      merged(mesh("3", 2), { scheme = "weno" }), merged(mesh("1", 2), { scheme = "weno" }),
      mesh("2x1x2", 1),
      merged(mesh("3x2", 1), { scheme = "weno", predictor = "conservative", max_steps = 1 }),
      merged(mesh("5", 1), limited, { limiter = "weno" }),
      merged(mesh("3x2", 1), limited, { limiter = "tvd", max_steps = 1 }),
    },
  })
end

local function methods()
  local limited = { limiter = "tvd", dmp_floor = 0.02 }
  return {
    merged(mesh "23", { scheme = "tvd", slope = "mc" }), merged(mesh "2x3x2", { scheme = "tvd" }),
    merged(mesh("4x3", 1), { scheme = "weno", max_steps = 1 }), mesh("5x4", 0),
    merged(mesh("3x2", 2), { jump = 0.2 }), merged(mesh("2x1x2", 1), { jump = 0.2 }),
    merged(mesh("9", 2), limited, { limiter = "weno" }), merged(mesh("3x2", 1), limited),
  }
end

-- The tears bring the flattener in, partly and wholly.
local function hllem(t)
  compare(t, covering(rough.choices {
    flux = "hllem", methods(), y_sides = "inflow-wall", z_sides = "periodic",
  }))
  compare(t, covering {
    flux = "hllem", kapila = { true, false }, liquid = { false, true }, tear = { 1.5, -3, 6 },
    { table.unpack(methods(), 1, 2) },
  })
  compare(t, covering(merged(methods()[1], { flux = "hllem", tear = { -12, 25 } })))
end

-- The torn liquid is under tension, which only Allaire's model allows. No reset of α1 saves a run.
local function allaire(t)
  compare(t, covering {
    kapila = false, methods(), rough.MODELS, x_sides = { "periodic", "far" }, stream = { 0.3, 2.6 },
    predictor = { "primitive", "conservative" }, dmp_variables = { "conserved", "primitive" },
  })
  local runs = compare(t, covering {
    kapila = false, max_steps = 3, x_sides = { "periodic", "inflow-wall" },
    { { liquid = true, tear = 2 }, { liquid = true, tear = 25 }, { tear = 25, cfl = 1.3 } },
    { methods()[1], merged(mesh("26", 1), { limiter = "tvd", slope = "mc" }) },
  })
  expect_some(t, "a breakdown", runs, function(run) return run.breakdown end)
  compare(t, covering {
    kapila = false, limiter = "tvd", jump = 0, max_steps = 12, dmp_range = 0, dmp_floor = 0.005,
    dmp_variables = { "conserved", "primitive" }, { mesh("20", 1) },
  })
end

return dropbench.case {
  title = "Each scheme against a plain evaluation of its formulas",
  description = [[
    A few steps of a rough flow on a tiny, uneven mesh. `difference` is the largest
    |a − b|/(1 + |b|) against a second, plain implementation: in any variable at any node or
    subcell, the time, the troubled cells or the breakdown. `resets` counts its resets of α1.]],
  parameters = merged(rough.parameters, { cells = 3, max_steps = 2 }),
  setup = rough.setup,
  measure = measure,
  studies = {
    study("tvd", "MUSCL–Hancock follows its formulas", tvd),
    study("weno", "ADER-WENO follows its formulas", weno),
    study("dg", "ADER-DG follows its formulas", dg),
    study("degrees", "So does each degree", degrees),
    study("limiter", "So do the detector and the subcell limiter", limiter),
    study("screen", "So does the detector after steps that it has screened", screen),
    study("bounds", "So does the scaling to bounds on α1", bounds),
    study("far-field", "So do far fields, and ambient flows", far_field),
    study("gravity", "So does gravity, with its walls", gravity),
    study("fallback", "So do the steps by which a scheme gives way", fallback),
    study("fallback-tvd", "So does WENO when it tries TVD first", fallback_tvd),
    study("hllem", "So does each scheme with HLLEM", hllem),
    study("allaire", "So does each scheme in Allaire's model", allaire),
  },
}
