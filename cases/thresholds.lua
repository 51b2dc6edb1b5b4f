-- Each limit that the manual states, tried just inside and just outside, on a uniform state for
-- which it has a closed form.
local bare = require "dropbench.studies.bare"
local equations = require "dropbench.plain.equations"

local merged = dropbench.merged

-- With C1 = 6 and C2 = 3, ρa² = 1/(α1/C1 + α2/C2) = 4; and ρ = 2.5.
local FLUIDS = { gamma1 = 2, pi1 = 2, gamma2 = 1.5, pi2 = 1, sigma = 0 }
local STATE = { rho1 = 3.5, rho2 = 1.5, p = 1, alpha1 = 0.5, w = 0, b3 = 0, psi1 = 0, psi2 = 0 }
local DENSITY, MODULUS = 2.5, 4
local SOUND = math.sqrt(MODULUS / DENSITY)
local WIDTHS, PERIODIC = { 0.25, 0.2, 0.125 }, { "periodic", "periodic" }
local VELOCITY = { "u", "v", "w" }

local function box(state, cells)
  return {
    domain = { lower = { 0, 0, 0 }, upper = { cells * WIDTHS[1], WIDTHS[2], WIDTHS[3] } },
    cells = { cells, 1, 1 }, boundaries = { PERIODIC, PERIODIC, PERIODIC }, fluids = FLUIDS,
    initial = function() return state end,
  }
end

local function spec_of(given, state)
  return merged(bare.spec(box(merged(STATE, state), 2), merged({ dim = 1 }, given)), given)
end

local function steps(t)
  local function expect(name, given, state, expected)
    t:expect(name .. ": Δt", bare.status(spec_of(given, state), {}).dt,
      { near = expected, relative = 1e-12, reason = "Round-off." })
  end
  for dim = 1, 3 do
    local given, length = { dim = dim, scheme = "tvd", cfl = 0.7 }, 0.7 * WIDTHS[dim] / dim
    for axis = 1, dim do
      for side, u in ipairs { -3, 2 } do
        local fast = { [VELOCITY[axis]] = u }
        local name = ("%d-D, %s = %d"):format(dim, VELOCITY[axis], u)
        local sides = { table.unpack({ PERIODIC, PERIODIC, PERIODIC }, 1, dim) }
        sides[axis] = merged({ "wall", "wall" }, { [side] = merged(STATE, fast) })
        expect(name, given, fast, length / (math.abs(u) + SOUND))
        expect(name .. " beyond a side", merged(given, { boundaries = sides }), {},
          length / (math.abs(u) + SOUND))
      end
    end
    -- Along the interface, the capillary wave has the speed √(σ|b|/ρ).
    expect(dim .. "-D, capillarity", merged(given, { sigma = 5 }), { b2 = 8 }, length / 4)
    local glm = merged(given, { model = "glm", ch = 7 })
    expect(dim .. "-D, cleaning", glm, {}, length / 7)
    expect(dim .. "-D, damping", merged(glm, { kappa = 900 }), {}, 0.7 / 900)
  end
  local spec, dt = spec_of({ dim = 1, scheme = "tvd", cfl = 1 }), WIDTHS[1] / SOUND
  for _, goal in ipairs {
    { "a shortened last step", { time = 2.5 * dt }, 2.5 },
    { "a pause, after the step that passes it", { time = 9 * dt, pause = 1.5 * dt }, 2 },
    { "max_steps", { time = 9 * dt, max_steps = 3 }, 3 },
  } do
    t:expect(goal[1] .. ": time over Δt", bare.status(spec, goal[2]).time / dt,
      { near = goal[3], within = 1e-12, reason = "Round-off." })
  end
  local stalled = bare.status(merged(spec, { t_start = 1e20 }), { time = 2e20, max_steps = 3 })
  t:expect("a step too short to move the clock: place of the breakdown",
    stalled.breakdown and stalled.breakdown.position[1],
    { near = WIDTHS[1] / 2, within = 1e-12, reason = "The centre of the first fastest cell." })
end

-- P1's nodes lie at ±1/√12 of a cell, and its outer subcells' centres at ±1/3. So a cell with this
-- slope, among uniform ones, overshoots its neighbourhood by 1.
local UNIT_SLOPE = 1 / (1 / 3 - 1 / math.sqrt(12))
local MEAN = { 3.5, 1.5, 0.4, -0.7, 0.2, 1, 0.5, -2, 3, 1.5, 0.3, 0.6, -0.8, 0.9 }
local SMALL = 1e-6

local function scales(primitive)
  local b, rho1, rho2, u = 1 / WIDTHS[1], DENSITY, DENSITY, DENSITY * SOUND
  if primitive then rho1, rho2, u = MEAN[1], MEAN[2], SOUND end
  return { rho1, rho2, u, u, u, MODULUS, 1, b, b, b, 1, b, b, b }
end

-- Cell 2f − 1, from 0, has a slope in variable f alone. It overshoots by `overshoot` times SMALL
-- times the variable's scale, or its size.
local function setup(p)
  local primitive = p.dmp_variables == "primitive"
  local mean = primitive and MEAN or equations.conserved(FLUIDS, MEAN)
  return merged(box(STATE, 2 * #MEAN), { cells = { 2 * #MEAN }, initial = function(x)
    local cell, state, named = x // WIDTHS[1], merged(mean), {}
    local f = (cell + 1) / 2
    if state[f] then
      local size = p.against == "scale" and scales(primitive)[f] or math.abs(mean[f])
      state[f] = state[f] + p.overshoot * SMALL * size * UNIT_SLOPE * (x / WIDTHS[1] - cell - 0.5)
    end
    for k, value in ipairs(primitive and state or equations.primitive(FLUIDS, state)) do
      named[equations.PRIMITIVE[k]] = value
    end
    return named
  end })
end

local function detector(t)
  t:pin_runs({}, { reason = "These runs take no step." })
  local range = math.sqrt(3) / UNIT_SLOPE -- the overshoot over the nodes' range
  for _, given in ipairs(dropbench.covering {
    dmp_variables = { "conserved", "primitive" }, {
      { overshoot = 0.99, dmp_floor = SMALL }, { overshoot = 1.01, dmp_floor = SMALL },
      { overshoot = 0.99, dmp_relative = SMALL, against = "size" },
      { overshoot = 1.01, dmp_relative = SMALL, against = "size" },
      { overshoot = 0.99, dmp_range = range / 0.99 },
      { overshoot = 1.01, dmp_range = range / 1.01 },
    },
  }) do
    local flags = t:run(given, { observe = function(state)
      return state:cut("troubled", { samples = 2 * #MEAN }).values
    end }).observations[1]
    local term = given.dmp_floor and "floor" or given.dmp_range and "range" or "relative"
    local found = table.concat(flags):gsub("%.0", "")
    local expected = (given.overshoot > 1 and "01" or "00"):rep(#MEAN)
    t:check(("%s, %g of dmp_%s: troubled cells"):format(given.dmp_variables, given.overshoot, term),
      found == expected, { measured = found, expected = expected,
        reason = "Every second cell overshoots, each in another variable." })
  end
end

-- What the refusal says; the key; a value that is accepted, one that is not; and other keys.
local GLM, WENO = { model = "glm" }, { scheme = "weno" }
local REFUSALS = {
  { "alpha1 is not", "alpha1", 1e-9, 0 }, { "alpha1 is not", "alpha1", 1 - 1e-9, 1.1 },
  { "p + pi is not", "p", -0.99, -1.01 }, { "p + pi is not", "p", -0.49, -0.51, { pi1 = 0.5 } },
  { "a density is not", "rho1", 1e-9, 0 }, { "a density is not", "rho2", 1e-9, -1e-9 },
  { "a density is not", "rho2", -3.49, -3.51, { positivity = "mixture" } },
  { "w must be zero", "w", 0, 1, { dim = 2 } }, { "b3 must be zero", "b3", 0, 1, { dim = 2 } },
  { "psi1 must be", "psi1", 0, 1, { dim = 2 } }, { "psi2 must be", "psi2", 0, 1, { dim = 2 } },
  { "gamma1 must", "gamma1", 1.01, 1 }, { "gamma2 must", "gamma2", 1.01, 1 },
  { "pi1 must", "pi1", 0, -0.1 }, { "pi2 must", "pi2", 0, -0.1 }, { "cfl must", "cfl", 0.1, 0 },
  { "ch must", "ch", 0.1, 0, GLM }, { "kappa must", "kappa", 0, -0.1, GLM },
  { "degree must", "degree", 0, -1 }, { "degree must", "degree", 9, 10 },
  { "degree must", "degree", 1, 0, WENO }, { "degree must", "degree", 5, 6, WENO },
  { "time_order must", "time_order", 10, 11 }, { "time_order must", "time_order", 1, -1 },
  { "threads must", "threads", 1024, 1025 }, { "a limiter needs", "limiter", "none", "tvd", WENO },
  { "cells along x", "cells", { 1 }, { 0 } }, { "cannot reach", "upper", { 1e-3 }, { 0 } },
  { "both or neither", "boundaries", { PERIODIC }, { { "periodic", "wall" } } },
  { "upper x boundary", "boundaries", { { "wall", STATE } },
    { { "wall", merged(STATE, { p = -5 }) } } },
}

local function refusals(t)
  for _, row in ipairs(REFUSALS) do
    local words, key, good, bad, given = table.unpack(row)
    local function answer(value)
      if STATE[key] then return bare.refusal(spec_of(given, { [key] = value })) end
      return bare.refusal(spec_of(merged(given, { [key] = value })))
    end
    local inside, outside = answer(good), answer(bad)
    t:check(key .. " is accepted up to its limit, and refused beyond",
      inside == "accepted" and outside:find(words, 1, true) ~= nil, {
        measured = inside .. "; " .. outside, expected = "accepted; " .. words .. " …",
        reason = "The manual's ranges, and its conditions for a physical state.",
      })
  end
end

return dropbench.case {
  title = "The limits on the step, the detector and the data",
  description = [[
    A uniform state in a row of 28 cells. Every second cell has a small slope, each in another
    variable, with which its subcells overshoot the nodes around them.]],
  parameters = { -- the floor passes what a slope in u does to p, at second order
    dim = { default = 1, max = 1 }, degree = 1, limiter = "tvd", model = "glm", t_end = 0,
    dmp_floor = 1e-8, dmp_range = 0, dmp_relative = 0,
    overshoot = { default = 1, meaning = "in millionths of the variable's scale or size" },
    against = { default = "scale", choices = { "scale", "size" }, meaning = "see overshoot" },
  },
  setup = setup,
  studies = {
    { name = "steps", title = "Each limit on the step has its closed form", run = steps },
    { name = "detector", title = "The detector flags what it should, and no more", run = detector },
    { name = "refusals", title = "The solver refuses what it should, and no more", run = refusals },
  },
}
