-- The manual promises the same bits from any number of threads and ranks, and after a checkpoint.
-- The ranks here live in one process, so that the promise is tried on every build.
local bare = require "dropbench.studies.bare"
local keys = require "dropbench.problem.keys"
local parameters = require "dropbench.problem.parameters"
local rough = require "dropbench.studies.rough"

local merged, mesh = dropbench.merged, rough.mesh

local TORN = { liquid = true, tear = 2 } -- which needs the fall-back to first order
local METHODS = {
  { scheme = "weno", degree = 1 }, merged(TORN, { scheme = "tvd" }), { degree = 1, jump = 0.2 },
  { degree = 1, limiter = "tvd", dmp_floor = 0.01 }, merged(TORN, { degree = 0, limiter = "weno" }),
}
local SIDES = {
  x_sides = { "periodic", "inflow-wall" }, y_sides = { "periodic", "wall-outflow" },
  z_sides = { "periodic", "outflow-inflow" },
}

local function expect_same(t, given, legs)
  local p = merged(t.parameters, given)
  local spec = bare.spec(rough.setup(p), p)
  local whole, time = bare.in_legs(spec, { { steps = 4 } })
  local parts = bare.in_legs(spec, legs)
  t:check(rough.label(given), parts == whole, {
    measured = parts, expected = whole,
    reason = "The digest, progress and inflow. No sum depends on who computes it.",
  })
  t:pin(rough.label(given) .. ": time", time,
    { relative = 1e-6, reason = "A few steps amplify round-off little." })
end

-- Only the first mesh has tiles enough for two threads of finite volumes.
local function threads(t)
  local meshes = { mesh "430", mesh "9x11", mesh "3x2x4" }
  for _, given in ipairs(dropbench.covering(merged(SIDES, { meshes, METHODS }))) do
    expect_same(t, given, { { threads = 3, steps = 2 }, { threads = 2, steps = 4 } })
  end
end

-- Slabs are uneven, and some are thinner than their halos.
local function ranks(t)
  local meshes = { mesh "23", mesh "5", mesh "9x7", mesh "2x1x5" }
  for i, given in ipairs(dropbench.covering(merged(SIDES, { meshes, METHODS }))) do
    expect_same(t, given, { { ranks = 2 + i % 4, steps = 2 }, { ranks = 3, steps = 4 } })
  end
  for _, method in ipairs { { scheme = "tvd" }, { degree = 0 }, { degree = 1, limiter = "tvd" } } do
    local breaking = merged(mesh "4x7", TORN, method, { fallback = false })
    expect_same(t, breaking, { { ranks = 4, steps = 4 } })
  end
end

local function scaling(t)
  for _, given in ipairs(dropbench.covering { { mesh "23", mesh "9x7" }, METHODS }) do
    expect_same(t, merged(given, { alpha_bound = 0.25 }),
      { { ranks = 3, steps = 2 }, { threads = 2, steps = 4 } })
  end
end

local function fallback_tvd(t)
  for _, given in ipairs(dropbench.covering(merged(SIDES, TORN, {
    fallback_tvd = true, { mesh "430", mesh "9x7", mesh "2x2x5" },
    { { scheme = "weno", degree = 2 }, { degree = 0, limiter = "weno" },
      { degree = 1, limiter = "weno" } },
  }))) do
    expect_same(t, given, { { ranks = 3, steps = 2 }, { threads = 2, steps = 4 } })
  end
end

local function far_field(t)
  for _, given in ipairs(dropbench.covering {
    { mesh "9x7", mesh "2x2x5" }, METHODS, moving = true,
    x_sides = "far", y_sides = "wall-far", z_sides = "far-inflow",
  }) do
    expect_same(t, given, { { ranks = 3, steps = 2 }, { threads = 2, steps = 4 } })
  end
end

-- A key that the solver is not given must get the default of the manual.
local function defaults(t)
  for _, given in ipairs {
    { limiter = "tvd", jump = 0.2, cells = 40 }, merged(TORN, { scheme = "tvd", cells = 40 }),
    { model = "glm", jump = 0.2, cells = 9 },
  } do
    local p = merged(t.parameters, given, { dim = 1 })
    local setup, legs = rough.setup(p), { { steps = 9 } }
    local stated = bare.in_legs(bare.spec(setup, parameters.resolve(keys.declared, {
      dim = 1, limiter = p.limiter, scheme = p.scheme, model = p.model,
    })), legs)
    local left_out = bare.in_legs(bare.spec(setup, merged(given, { dim = 1 })), legs)
    t:check(rough.label(given), left_out == stated,
      { measured = left_out, expected = stated, reason = "The solver has defaults of its own." })
  end
end

-- A mesh is refused if its plan exceeds the machine's memory.
local function plans(t)
  local uniform = { rho1 = 1, rho2 = 1, p = 1, alpha1 = 0.5, b1 = 1 }
  for _, given in ipairs(dropbench.covering {
    { mesh "20000", mesh "150x100", mesh "12x16x40" }, x_sides = { "periodic", "wall-outflow" },
    { { scheme = "tvd" }, { degree = 0 }, { degree = 1 }, { degree = 0, limiter = "tvd" } },
    threads = { 1, 2 },
  }) do
    local p, name = merged(t.parameters, given), rough.label(given)
    local setup = rough.setup(p)
    setup.initial = dropbench.exact.linear_wave(merged(setup.fluids, {
      mean = uniform, wavenumber = { 1 }, amplitude = 0,
    })).flow
    local plan, held = bare.memory(bare.spec(setup, p))
    local dofs = (p.scheme == "dg" and p.degree + 1 or 1) ^ p.dim
    for _, count in ipairs(setup.cells) do dofs = dofs * count end
    t:expect(name .. ": planned nodes", plan.dofs, { near = dofs, within = 0, reason = "A count." })
    if held and plan.ranks == 1 then
      t:expect(name .. ": planned over allocated memory", plan.bytes / held,
        { at_least = 0.9, at_most = 1.25, reason = "An estimate; too low is the worse error." })
    else
      t:skip(name .. ": planned over allocated memory", "It needs glibc's malloc, and one rank.")
    end
  end
end

return dropbench.case {
  title = "Dividing the work changes no bit",
  description = "Four steps of the rough flow of `formulas`, in one piece and in several.",
  parameters = merged(rough.parameters, { cells = 6, max_steps = 4 }),
  setup = rough.setup,
  studies = {
    { name = "threads", title = "Threads and a checkpoint change no bit", run = threads },
    { name = "ranks", title = "Ranks and a checkpoint change no bit", run = ranks },
    { name = "scaling", title = "Nor do they with alpha_bound", run = scaling },
    { name = "far-field", title = "Nor do they with an ambient flow", run = far_field },
    { name = "fallback-tvd", title = "Nor do they with fallback_tvd", run = fallback_tvd },
    { name = "defaults", title = "Leaving out a default changes no bit", run = defaults },
    { name = "plans", title = "A run takes the memory that was planned", run = plans },
  },
}
