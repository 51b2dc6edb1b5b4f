-- What must hold for every combination of options, whatever their formulas. No second solver is
-- needed, so the degrees and meshes can be larger than in `formulas`.
local rough = require "dropbench.studies.rough"

local covering, merged, mesh = dropbench.covering, dropbench.merged, rough.mesh

local VECTORS = { { "u", "v", "w" }, { "b1", "b2", "b3" }, { "psi1", "psi2", "psi3" } }
local ROUND_OFF = { at_most = 1e-9, reason = "Round-off, which WENO's weights amplify." }

-- New axis j is old axis |turn[j]|, reversed if that is negative. ψ is a pseudovector.
local TURNS = {
  none = { 1, 2, 3, handedness = 1 }, mirror = { -1, -2, 3, handedness = 1 },
  swap = { 2, 1, 3, handedness = -1 }, quarter = { -2, 1, 3, handedness = 1 },
  invert = { -1, -2, -3, handedness = -1 }, cycle = { -3, 1, 2, handedness = -1 },
  flip = { 1, -2, 3, handedness = -1 },
}

local function turned(turn, vector, factor)
  local new = {}
  for j, old in ipairs(turn) do
    new[j] = (factor or 1) * (old < 0 and -1 or 1) * (vector[math.abs(old)] or 0)
  end
  return new
end

local function turned_state(turn, state)
  local new = merged(state)
  for k, names in ipairs(VECTORS) do
    local vector = { state[names[1]], state[names[2]], state[names[3]] }
    for j, value in ipairs(turned(turn, vector, k == 3 and turn.handedness or 1)) do
      new[names[j]] = value
    end
  end
  return new
end

-- Where two sides with ambient states meet, the first axis wins; so here all have one state.
local function setup(p)
  local turn, old, back, inflow = TURNS[p.turn], rough.setup(p), {}, nil
  local new = merged(old, { domain = { lower = {}, upper = {} }, cells = {}, boundaries = {} })
  local corners = { turned(turn, old.domain.lower), turned(turn, old.domain.upper) }
  for _, sides in ipairs(old.boundaries) do
    for _, side in ipairs(sides) do
      inflow = type(side) == "table" and (side.far_field or side) or inflow
    end
  end
  for j, signed in ipairs(turn) do
    local axis, low = math.abs(signed), signed < 0 and 2 or 1
    new.domain.lower[j], new.domain.upper[j] = corners[low][j], corners[3 - low][j]
    new.cells[j], new.boundaries[j], back[axis] = old.cells[axis], {}, signed < 0 and -j or j
    for k, side in ipairs { old.boundaries[axis][low], old.boundaries[axis][3 - low] } do
      local ambient = type(side) == "table" and turned_state(turn, inflow)
      new.boundaries[j][k] = ambient and (side.far_field and { far_field = ambient } or ambient)
        or side
    end
  end
  if p.turn ~= "none" then
    new.initial = function(...)
      return turned_state(turn, old.initial(table.unpack(turned(back, { ... }))))
    end
  end
  return new
end

-- The states at scattered points, which turn with the problem.
local function probes(turn, domain)
  local points = {}
  for k = 1, 60 do
    local x = {}
    for j, low in ipairs(domain.lower) do
      x[j] = low + (domain.upper[j] - low) * (k * math.sqrt(j * j + 1) % 1)
    end
    points[k] = turned(turn, x)
  end
  return { observe = function(state)
    local states = {}
    for _, name in ipairs(state:variables().primitive) do
      for k, value in ipairs(state:sample(points, name)) do
        states[k] = merged(states[k], { [name] = value })
      end
    end
    return states
  end }
end

-- Godunov–Powell's terms and the GLM energy correction conserve the masses alone.
local function imbalances(run)
  local found, weak = {}, not run.parameters.model:find "godunov"
  for _, name in ipairs { "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhow", "rhoE" } do
    if run.series["total_" .. name] and (weak or name:find "alpha") then
      local total, inflow = run:history("total_" .. name), run:history("inflow_" .. name)
      table.insert(found, math.abs(total[#total] - total[1] - inflow[#inflow]))
    end
  end
  return found
end

local function turns(t)
  t:pin_runs({ "time" }, { relative = 1e-6, reason = "A few steps amplify round-off little." })
  local tvd, weno = { limiter = "tvd", dmp_floor = 0.02 }, { limiter = "weno", dmp_floor = 0.02 }
  -- WENO takes the axes in order, so it may be mirrored but not turned.
  local in_2d = {
    merged(mesh("5x3", 6), { turn = "swap", jump = 0.1 }),
    merged(mesh("5x3", 4), tvd, { turn = "quarter", slope = "mc" }),
    merged(mesh("5x4", 2), weno, { turn = "mirror" }),
    merged(mesh("18x5", 3), { scheme = "weno", turn = "mirror" }),
  }
  local in_3d = {
    merged(mesh("2x3x2", 4), { turn = "cycle", jump = 0.1 }),
    merged(mesh("3x2x2", 2), tvd, { turn = "cycle", dmp_floor = 0.08, jump = 0.3 }),
    merged(mesh("2x1x2", 1), weno, { turn = "invert" }),
    merged(mesh("3x9x2", 2), { scheme = "weno", turn = "invert" }),
  }
  for _, methods in ipairs { in_2d, in_3d } do
    for _, given in ipairs(covering {
      methods, { rough.MODELS[1], rough.MODELS[4] }, predictor = { "primitive", "conservative" },
      x_sides = { "periodic", "wall-outflow" }, y_sides = { "outflow-inflow", "inflow-wall" },
      z_sides = { "inflow-wall", "wall-outflow" }, flux = { "hll", "rusanov" }, interval = 1,
    }) do
      local domain = rough.setup(merged(t.parameters, given)).domain
      local run = t:run(merged(given, { turn = "none" }), probes(TURNS.none, domain))
      local other, differences = t:run(given, probes(TURNS[given.turn], domain)), {}
      for k, state in ipairs(run.observations[1]) do
        local expected = turned_state(TURNS[given.turn], state)
        for name, value in pairs(other.observations[1][k]) do
          table.insert(differences, math.abs(value - expected[name]))
        end
      end
      t:expect(rough.label(given) .. ": change by the turn",
        run.breakdown and 0 / 0 or dropbench.max(differences), ROUND_OFF)
      t:expect(rough.label(given) .. ": gain less inflow", imbalances(other), ROUND_OFF)
    end
  end
end

-- The least and the greatest state, field by field. They are read without any rounding.
local EXTREMES = { observe = function(state)
  local found = state:integrals()
  return { found.minimum, found.maximum }
end }

-- WENO's weights can amplify the last bit until it is as large as the scheme's error.
local function mirrors(t, choices)
  t:pin_runs({ "time" }, { relative = 0.01, reason = "The fastest wave changes little." })
  local weno, exact = { scheme = "weno" }, { exact_mirror = true, dmp_floor = 0.02, jump = 0.5 }
  local methods = {
    merged(mesh "9x7", { scheme = "tvd", slope = "mc", exact_mirror = true, turn = "mirror" }),
    merged(mesh("11", 3), exact, { limiter = "weno", turn = "mirror" }),
    merged(mesh("5x4", 2), exact, { limiter = "weno", turn = "flip", alpha_bound = 0.22 }),
    merged(mesh("4x5", 3), exact, { limiter = "tvd", turn = "mirror" }),
    merged(mesh("2x3x2", 2), exact, { limiter = "weno", turn = "flip", max_steps = 4 }),
    merged(mesh("3x2x2", 1), exact, { limiter = "weno", turn = "invert", max_steps = 4 }),
    merged(mesh("3x4x3", 2), weno, { turn = "invert", max_steps = 4 }),
    merged(mesh("3x4x3", 3), weno, { turn = "flip", max_steps = 4 }),
  }
  for degree = 1, 5 do
    table.insert(methods, merged(mesh("53", degree), weno, { turn = "mirror", max_steps = 300 }))
    table.insert(methods, merged(mesh("6x7", degree), weno, { turn = "flip" }))
  end
  for _, chosen in ipairs(covering(merged(choices, {
    methods, { rough.MODELS[2], rough.MODELS[4] }, predictor = { "primitive", "conservative" },
    x_sides = "wall-outflow", y_sides = "inflow-wall",
  }))) do
    local given = merged({ max_steps = 12, t_end = 100 }, chosen)
    if given.scheme == "tvd" then given.predictor = nil end
    local run = t:run(merged(given, { turn = "none" }), EXTREMES)
    local low, high = table.unpack(run.observations[1])
    low, high = turned_state(TURNS[given.turn], low), turned_state(TURNS[given.turn], high)
    local seen, differences = t:run(given, EXTREMES).observations[1], {}
    for _, name in ipairs { "rho1", "rho2", "p", "u", "v", "alpha1", "b1", "b2", "c" } do
      table.insert(differences, math.abs(seen[1][name] - math.min(low[name], high[name])))
      table.insert(differences, math.abs(seen[2][name] - math.max(low[name], high[name])))
    end
    t:expect(rough.label(given) .. ": change of the extremes",
      run.breakdown and 0 / 0 or dropbench.max(differences),
      { at_most = 0, reason = "Mirror images are rounded alike." })
  end
end

-- A marked cell and its neighbours must agree on each face, in one patch or in two.
local function fall_backs(t)
  t:pin_runs({ "time" }, { relative = 1e-6, reason = "A few steps amplify round-off little." })
  for _, given in ipairs(covering {
    fallback_tvd = true, liquid = true, tear = 2, model = "weak", interval = 1, max_steps = 3,
    x_sides = { "periodic", "inflow-wall" },
    { merged(mesh("19x6", 2), { scheme = "weno" }), merged(mesh("6x5", 1), { limiter = "weno" }) },
  }) do
    local run, label = t:run(given), rough.label(given)
    t:expect(label .. ": cells that TVD saves", run.tvd_cells - run.first_order_cells,
      { at_least = 1, reason = "Else that is not tried." })
    t:expect(label .. ": gain less inflow", imbalances(run), ROUND_OFF)
  end
end

local SCHEMES = {
  { scheme = "tvd" }, { scheme = "weno", degree = 1 }, { degree = 1 },
  { degree = 1, limiter = "tvd" }, { degree = 0, limiter = "weno" },
}

-- All waves run downstream, so the prescribed state replaces all that was there.
local function inflow(t)
  t:pin_runs({ "steps" }, { relative = 0.02, reason = "The prescribed state soon sets the step." })
  for _, given in ipairs(covering { SCHEMES, {
    { dim = 1, cells = "3", x_sides = "inflow-outflow", stream = 8 },
    { dim = 2, cells = "3x1", x_sides = "outflow-inflow", stream = -8 },
    { dim = 2, cells = "1x3", y_sides = "inflow-outflow", stream = -8 },
    { dim = 2, cells = "2x2", y_sides = "outflow-inflow", stream = 8 },
    { dim = 3, cells = "1x1x2", z_sides = "inflow-outflow", stream = 8 },
    { dim = 3, cells = "1x1x2", z_sides = "outflow-inflow", stream = -8 },
  }, jump = 0.2, t_end = 2, max_steps = 10000 }) do
    local run = t:run(given, { observe = function(state) return state:integrals() end })
    local seen, differences = run.observations[1], {}
    for _, sides in ipairs(setup(run.parameters).boundaries) do
      local prescribed = sides[1] == "outflow" and sides[2] or sides[2] == "outflow" and sides[1]
      for name, value in pairs(prescribed or {}) do
        table.insert(differences, seen.minimum[name]
          and math.max(value - seen.minimum[name], seen.maximum[name] - value) or 0)
      end
    end
    t:expect(rough.label(given) .. ": departure from the prescribed state", differences, {
      at_most = 1e-6, reason = "The slowest wave has crossed the box ten times.",
    })
  end
end

return dropbench.case {
  title = "What holds for every combination of options",
  description = "The rough flow of `formulas`. `turn` exchanges or reverses its axes.",
  parameters = merged(rough.parameters, {
    cells = 6, max_steps = 2, moving = { choices = { false } },
    turn = { default = "none",
      choices = { "none", "mirror", "flip", "swap", "quarter", "invert", "cycle" },
      meaning = "a rotation or reflection; invert and cycle need dim=3" },
  }),
  setup = setup,
  studies = {
    { name = "turns", title = "No axis or side is special, and nothing is lost", run = turns },
    { name = "mirrors", title = "A mirrored run is the mirror image, to the bit",
      run = function(t) mirrors(t, { flux = { "hll", "rusanov" } }) end },
    { name = "mirrors-hllem", title = "So it is with HLLEM, and in Allaire's model",
      run = function(t) mirrors(t, { flux = "hllem", kapila = { true, false } }) end },
    { name = "fallback-tvd", title = "Nothing is lost where WENO gives way", run = fall_backs },
    { name = "inflow", title = "A supersonic stream enters through each side", run = inflow },
  },
}
