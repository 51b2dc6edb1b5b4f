-- The limits that the manual states, tried on a uniform state, where they have closed forms.
local bare = require "dropbench.studies.bare"
local rough = require "dropbench.studies.rough"

local merged = dropbench.merged

-- With C1 = 6 and C2 = 3, ρa² = 1/(α1/C1 + α2/C2) = 4; and ρ = 2.5.
local FLUIDS = { gamma1 = 2, pi1 = 2, gamma2 = 1.5, pi2 = 1, sigma = 0 }
local STATE = { rho1 = 3.5, rho2 = 1.5, p = 1, alpha1 = 0.5, w = 0, b3 = 0, psi1 = 0, psi2 = 0 }
local SOUND = math.sqrt(4 / 2.5)
local CORNER, COUNTS, WIDTHS = { -1, 2, 0.3 }, { 5, 3, 2 }, { 0.25, 0.2, 0.125 }
local PERIODIC, VELOCITY = { "periodic", "periodic" }, { "u", "v", "w" }

-- The mesh has as many of its axes as `given.dim` asks for, and one by default.
local function on_mesh(given, initial)
  local upper, p = {}, merged({ dim = 1 }, given)
  for j = 1, 3 do upper[j] = CORNER[j] + COUNTS[j] * WIDTHS[j] end
  return merged(bare.spec({
    domain = { lower = CORNER, upper = upper }, cells = COUNTS, fluids = FLUIDS, initial = initial,
    boundaries = { PERIODIC, PERIODIC, PERIODIC },
  }, p), given)
end

local function spec_of(given, changes)
  local state = merged(STATE, changes)
  return on_mesh(given, function() return state end)
end

local function manufactured(...)
  local mean = merged(STATE, { b1 = 1 })
  return dropbench.exact.manufactured(merged(FLUIDS, { mean = mean, waves = { ... } }))
end

local function centre(axis, cell) return CORNER[axis] + (cell + 0.5) * WIDTHS[axis] end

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
end

local function expect_end(t, name, spec, expected)
  local breakdown = bare.status(spec, { time = 1e30, max_steps = 1 }).breakdown
  local cause = breakdown and breakdown.cause or "no breakdown"
  t:check(name, cause:find(expected, 1, true) ~= nil,
    { measured = cause, expected = expected, reason = "The manual's conditions for a breakdown." })
  return breakdown and breakdown.position or {}
end

local function breakdowns(t)
  for dim = 1, 3 do
    local function with_last_cell(given, changes)
      return on_mesh(merged(given, { dim = dim }), function(...)
        for j = 1, dim do
          if select(j, ...) < centre(j, COUNTS[j] - 1.5) then return STATE end
        end
        return merged(STATE, changes)
      end)
    end
    expect_end(t, dim .. "-D: the colour alone overflows",
      with_last_cell({ degree = 0 }, { c = 1.7e308 }), "NaN or infinite")
    local place = expect_end(t, dim .. "-D: no step can move the clock",
      with_last_cell({ scheme = "tvd", cfl = 0.01, t_start = 1e20 }, { u = 0.1 }), "collapsed")
    t:expect(dim .. "-D: place of the collapse", place[dim],
      { near = centre(dim, COUNTS[dim] - 1), within = 1e-12, reason = "The fastest cell." })
  end
  for _, trial in ipairs { { 0.99e4, "no breakdown" }, { 1.01e4, "collapsed" } } do
    local flow = manufactured { -- u = A sin ωt, with ωΔt = 0.1 in the first step
      wavenumber = { 0 }, frequency = 0.1 * SOUND / WIDTHS[1],
      sine = { u = trial[1] * SOUND / math.sin(0.1) },
    }
    expect_end(t, ("a source shortens the step %d-fold"):format(trial[1]),
      on_mesh({ degree = 0, time_order = 8, cfl = 1 }, flow), trial[2])
  end
end

-- c = sin(k·x) sin t starts from zero, in a fluid at rest. So one short step adds t sin(k·x),
-- wherever the scheme samples its source. These all do so at the centre of a cell; WENO does
-- where its α1 overshoots, so that it takes the cell as constant.
local function sources(t)
  local SHORT = 1e-8
  local function errors(given, ...)
    local k, centres, found = { table.unpack({ 1.3, -2.1, 3.4 }, 1, given.dim) }, {}, {}
    local function wave(sign)
      return { wavenumber = k, frequency = sign, cosine = { c = sign / 2 } }
    end
    local spec = on_mesh(given, manufactured(wave(1), wave(-1), ...))
    for i = 1, 30 do centres[i] = { centre(1, i % 5), centre(2, i % 3), centre(3, i % 2) } end
    for i, c in ipairs(bare.sample(spec, { time = SHORT }, centres, "c")) do
      local phase = 0
      for j = 1, #k do phase = phase + k[j] * centres[i][j] end
      found[i] = math.abs(c / SHORT - math.sin(phase))
    end
    return found
  end
  local small = { at_most = 1e-5, reason = "The flux spreads c by about λt/Δx, below 1e-6." }
  for _, given in ipairs(dropbench.covering { dim = { 1, 2, 3 }, {
    { scheme = "tvd" }, { degree = 0 }, { degree = 2 },
    { degree = 1, limiter = "tvd", dmp_floor = 0 },
  } }) do
    t:expect(rough.label(given) .. ": error of the source", errors(given), small)
  end
  local steep = { wavenumber = { 2 * math.pi / 1.25 }, frequency = 0, sine = { alpha1 = 0.499 } }
  t:expect("WENO's constant cells: error of the source",
    dropbench.min(errors({ dim = 1, scheme = "weno", degree = 1 }, steep)), small)
end

-- What the refusal says; the key; a value that is accepted, one that is not; and other keys.
local GLM, WENO, PLAN = { model = "glm" }, { scheme = "weno" }, { plan_only = true }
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
  { "cells along y", "cells", { 1, 1 }, { 1, 0 }, { dim = 2 } },
  { "to 0.3 along z", "upper", { 3, 3, 0.31 }, { 3, 3, 0.3 }, { dim = 3 } },
  { "t_start must", "t_start", -1, math.huge }, { "cfl must", "cfl", 9, math.huge },
  { "to 100000000, not", "cells", { 1e8 }, { 1e8 + 1 }, how = PLAN },
  { "in all", "cells", { 5e4, 8e4 }, { 5e4, 8e4 + 1 }, { dim = 2 }, how = PLAN },
  { "by 4 ranks", "cells", { 4 }, { 3 }, how = { ranks = 4 } },
  { "cannot advance", "t_start", 0, 0.1, how = { time = 0 } },
  { "at (-0.875, 2.1, 0.3625)", "p", 1, -5, { dim = 3, degree = 0 } },
  { "lower x boundary", "boundaries", { { STATE, "wall" } },
    { { merged(STATE, { p = -5 }), "wall" } } },
  { "both or neither", "boundaries", { PERIODIC }, { { "periodic", "wall" } } },
  { "upper y boundary", "boundaries", { PERIODIC, { "wall", STATE } },
    { PERIODIC, { "wall", merged(STATE, { p = -5 }) } }, { dim = 2 } },
}

local function refusals(t)
  for _, row in ipairs(REFUSALS) do
    local words, key, good, bad, given = table.unpack(row)
    local function answer(value)
      if STATE[key] then return bare.refusal(spec_of(given, { [key] = value })) end
      return bare.refusal(spec_of(merged(given, { [key] = value })), row.how)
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
  title = "Closed forms on a uniform state",
  description = "The step, breakdowns, the places of a source, and the solver's own refusals.",
  studies = {
    { name = "steps", title = "Each limit on the step has its closed form", run = steps },
    { name = "breakdowns", title = "A breakdown has its cause and place", run = breakdowns },
    { name = "sources", title = "A source is sampled where it acts", run = sources },
    { name = "refusals", title = "The solver refuses what it should, and no more", run = refusals },
  },
}
