-- A detector that flags too much only costs accuracy, which no error band may notice. Here the
-- troubled cells are known one by one: those whose initial polynomial overshoots by a set amount.
local equations = require "dropbench.plain.equations"

local merged = dropbench.merged

-- With C1 = 6 and C2 = 3, ρa² = 1/(α1/C1 + α2/C2) = 4; and ρ = 2.5.
local FLUIDS = { gamma1 = 2, pi1 = 2, gamma2 = 1.5, pi2 = 1, sigma = 0 }
local MEAN = { 3.5, 1.5, 0.4, -0.7, 0.2, 1, 0.5, -2, 3, 1.5, 0.3, 0.6, -0.8, 0.9 }
local DENSITY, MODULUS, WIDTH, SMALL = 2.5, 4, 0.25, 1e-6

-- P1's nodes lie at ±1/√12 of a cell, and its outer subcells' centres at ±1/3. So a cell with this
-- slope, among uniform ones, overshoots its neighbourhood by 1.
local UNIT_SLOPE = 1 / (1 / 3 - 1 / math.sqrt(12))

local function scales(primitive)
  local sound = math.sqrt(MODULUS / DENSITY)
  local b, rho1, rho2, u = 1 / WIDTH, DENSITY, DENSITY, DENSITY * sound
  if primitive then rho1, rho2, u = MEAN[1], MEAN[2], sound end
  return { rho1, rho2, u, u, u, MODULUS, 1, b, b, b, 1, b, b, b }
end

-- Cell 2f − 1, from 0, has a slope in variable f alone. It overshoots by `overshoot` times SMALL
-- times the variable's scale, or its size.
local function slopes(p, x)
  local primitive = p.dmp_variables == "primitive"
  local state, named = primitive and merged(MEAN) or equations.conserved(FLUIDS, MEAN), {}
  local f = (x // 1 + 1) / 2
  if state[f] then
    local size = ({ scale = scales(primitive)[f], size = math.abs(state[f]), one = 1 })[p.against]
    state[f] = state[f] + p.overshoot * SMALL * size * UNIT_SLOPE * (x % 1 - 0.5)
  end
  for k, value in ipairs(primitive and state or equations.primitive(FLUIDS, state)) do
    named[equations.PRIMITIVE[k]] = value
  end
  return named
end

-- The middle cell of each block of 3^d has a parabola, which P2's outer subcells overshoot on one
-- side only. The cell beside it that faces the centre of the mesh is far out on that side, and so
-- widens its bounds. Each block tries another direction; the central one has no such cell.
local function parabolas(p, ...)
  local is_middle, faces_centre = true, true
  for axis = 1, p.dim do
    local cell = select(axis, ...) // 1
    is_middle = is_middle and cell % 3 == 1
    faces_centre = faces_centre and cell % 3 == 2 - cell // 3
  end
  local c = is_middle and ((...) % 1 - 0.5) ^ 2 or faces_centre and 1 or 0
  return { rho1 = MEAN[1], rho2 = MEAN[2], p = 1, alpha1 = 0.5, c = p.overshoot * c }
end

local function setup(p)
  local cells, flow = 2 * #MEAN, slopes
  if p.degree == 2 then cells, flow = 9, parabolas end
  return {
    domain = { lower = 0, upper = cells * WIDTH }, fluids = FLUIDS,
    cells = { table.unpack({ cells, cells, cells }, 1, p.dim) },
    initial = function(x, y, z) return flow(p, x / WIDTH, y / WIDTH, z / WIDTH) end,
  }
end

local function expect_troubled(t, name, given, expected, reason)
  t:pin_runs({}, { reason = "These runs take no step." })
  local cells = setup(merged(t.parameters, given)).cells
  local found = t:run(given, { observe = function(state)
    local centres, troubled, n = {}, {}, cells[1]
    for k = 0, math.tointeger(n ^ #cells) - 1 do
      local at = { k % n, k // n % n, k // n // n }
      centres[k + 1] = { (at[1] + 0.5) * WIDTH, (at[2] + 0.5) * WIDTH, (at[3] + 0.5) * WIDTH }
    end
    for k, flag in ipairs(state:sample(centres, "troubled")) do
      troubled[#troubled + 1] = flag > 0 and k or nil
    end
    return #troubled > 0 and table.concat(troubled, " ") or "none"
  end }).observations[1]
  t:check(name .. ": troubled cells", found == expected,
    { measured = found, expected = expected, reason = reason })
  t:pin(name .. ": number troubled", select(2, found:gsub("%d+", "")),
    { within = 0, reason = "No cell is within round-off of its tolerance." })
end

local function tolerances(t)
  local range = math.sqrt(3) / UNIT_SLOPE -- the overshoot over the nodes' range
  for _, variables in ipairs { "conserved", "primitive" } do
    for _, share in ipairs { 0.99, 1.01 } do
      for _, term in ipairs {
        { "dmp_floor", SMALL, "scale" }, { "dmp_relative", SMALL, "size" },
        { "dmp_range", range / share, "scale" }, { "dmp_floor", SMALL, "one", "printed" },
      } do
        local form = term[4] and " as " .. term[4] or ""
        expect_troubled(t, ("%s, %g of %s%s"):format(variables, share, term[1], form),
          { dmp_variables = variables, overshoot = share, [term[1]] = term[2], against = term[3],
            dmp_form = term[4] },
          share < 1 and "none" or "2 4 6 8 10 12 14 16 18 20 22 24 26 28",
          "Every second cell overshoots, each in another variable.")
      end
    end
  end
end

local function neighbours(t)
  for dim, centre in ipairs { "5", "41", "365" } do
    for _, overshoot in ipairs { 1, -1 } do
      expect_troubled(t, ("%d-D, %s bound"):format(dim, overshoot > 0 and "upper" or "lower"),
        { dim = dim, degree = 2, overshoot = overshoot }, centre,
        "All the others have a cell within their 3^d that widens the bounds.")
    end
  end
end

return dropbench.case {
  title = "The detector flags what it should, and no more",
  description = [[
    A uniform state in which some cells overshoot: with degree 1 by a slope in each variable in
    turn, in 1-D; with degree 2 by a parabola in the colour. No step is taken.]],
  parameters = { -- the floor passes what a slope in u does to p, at second order
    dim = 1, degree = { default = 1, min = 1, max = 2 }, limiter = "tvd", model = "glm", t_end = 0,
    dmp_floor = 1e-8, dmp_range = 0, dmp_relative = 0,
    overshoot = { default = 1, meaning = "of a slope, in millionths of what it is set against" },
    against = { default = "scale", choices = { "scale", "size", "one" },
      meaning = "the variable's scale or size, or its unit" },
  },
  refuses = function(p) return not p.kapila and "its scales are those of kapila=true" end,
  setup = setup,
  studies = {
    { name = "tolerances", title = "Each tolerance holds to 1%", run = tolerances },
    { name = "neighbours", title = "The bounds come from the 3^d cells around", run = neighbours },
  },
}
