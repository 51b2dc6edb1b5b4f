local exact = require "dropbench.problem.exact"
local fixtures = require "solver.fixtures"
local flows = require "dropbench.problem.flows"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local VECTORS = { { "u", "b1", "psi1" }, { "v", "b2", "psi2" }, { "w", "b3", "psi3" } }
local SCHEMES = util.extend({ { degree = 3 } }, fixtures.SCHEMES)

-- A flow with every component, continued across the plane x_axis = 0 as its mirror image.
local function mirrored(flow, dim, axis)
  return function(...)
    local x = { ... }
    local sign = x[axis] < 0 and -1 or 1
    x[axis] = math.abs(x[axis])
    local state = flow(x[1], x[2], x[3])
    if dim ~= 2 then state.w, state.b3, state.psi1, state.psi2 = 0.1, 0.4, state.u, state.v end
    for i, names in ipairs(VECTORS) do
      for _, name in ipairs(i == axis and { names[1], names[2] } or { names[3] }) do
        state[name] = state[name] and sign * state[name]
      end
    end
    return state
  end
end

tap.test("walls give half of a symmetric flow", function()
  for dim = 1, 3 do
    for k, options in ipairs(SCHEMES) do
      local axis = 1 + k % dim
      local flow = (options.limiter or options.scheme) and fixtures.blast or fixtures.smooth
      local common = { model = "godunov-powell-glm", initial = mirrored(flow, dim, axis) }
      local whole = fixtures.spec(dim)
      whole.cells[axis], whole.lower[axis] = 2 * whole.cells[axis], -1
      local boundaries = util.map({ 1, 2, 3 }, function(i)
        return i == axis and { "wall", "wall" } or { "periodic", "periodic" }
      end)
      local solvers = {
        fixtures.new(dim, whole, options, common),
        fixtures.new(dim, options, common, { boundaries = boundaries }),
      }
      local names, points = solvers[1]:variables().primitive, fixtures.points(dim, 200)
      local samples = util.map(solvers, function(solver)
        tap.equal(solver:advance { time = 1, max_steps = 5 }, "steps")
        return solver:sample(points, names)
      end)
      -- Sums run in the opposite order in the mirror; WENO's weights amplify that round-off.
      for _, name in ipairs(names) do
        for i = 1, #points do
          tap.near(samples[2][name][i], samples[1][name][i], 1e-8,
            ("%d-D, axis %d, %s: %s"):format(dim, axis, fixtures.label(options), name))
        end
      end
    end
  end
end)

local function gas(p, u) return { rho1 = 1, rho2 = p ^ (1 / 1.4), u = u, p = p, alpha1 = 1e-6 } end

tap.test("a sound pulse leaves by either outflow side", function()
  for _, options in ipairs(SCHEMES) do
    local solver = fixtures.new(1, options, {
      cells = { 60 }, boundaries = { { "outflow", "outflow" } },
      initial = function(x) return gas(1 + 1e-3 * math.exp(-100 * (x - 0.5) ^ 2), 0) end,
    })
    solver:advance { time = 3 }
    local integrals = solver:integrals()
    -- A wall or a periodic side would keep half of the pulse's height.
    tap.near(integrals.maximum.p, 1, 1e-5, fixtures.label(options))
    tap.near(integrals.minimum.p, 1, 1e-5, fixtures.label(options))
  end
end)

tap.test("a plane flow along outflow sides stays plane", function()
  for _, options in ipairs(fixtures.SCHEMES) do
    local solver = fixtures.new(2, options, {
      boundaries = { { "wall", "wall" }, { "outflow", "outflow" } },
      initial = function(x) return gas(x < 0.4 and 3 or 1, 0) end,
    })
    solver:advance { time = 0.05 }
    local integrals = solver:integrals()
    tap.ok(integrals.maximum.u > 0.1)
    tap.near(integrals.maximum.v - integrals.minimum.v, 0, 1e-10, fixtures.label(options))
  end
end)

tap.test("a prescribed supersonic state fills the domain from either side", function()
  for k, options in ipairs(fixtures.SCHEMES) do
    local u = k % 2 == 0 and 5 or -5
    local inflow = gas(2, u)
    local solver = fixtures.new(1, options, {
      boundaries = { u > 0 and { inflow, "outflow" } or { "outflow", inflow } },
      initial = function() return gas(1, u) end,
    })
    solver:advance { time = 1.5 }
    for name, norms in pairs(solver:errors(function() return inflow end)) do
      tap.near(norms.Linf, 0, 1e-7, fixtures.label(options) .. ": " .. name)
    end
  end
end)

local function far_field(ambient)
  return { boundaries = { { "wall", { far_field = ambient } } },
    initial = function() return gas(1, 0) end }
end

local function jump(keys)
  return exact.riemann(util.merged({ gamma1 = 1.4, pi1 = 0, gamma2 = 1.4, pi2 = 0,
    left = gas(1, 0), right = gas(2, 0), position = 1.5 }, keys))
end

tap.test("a far field refuses what it cannot follow, and names the side", function()
  for text, ambient in pairs {
    ["upper x boundary cannot follow a function"] = function() return gas(1, 0) end,
    ["upper x boundary: p is missing"] = { rho1 = 1, rho2 = 1, alpha1 = 0.5 },
    ["upper x boundary: expected a table"] = "air",
    ["upper x boundary: the time in a Riemann problem"] = jump { time = 1 },
  } do
    local made, reason = pcall(fixtures.new, 1, far_field(ambient))
    tap.ok(not made and tostring(reason):find(text, 1, true), tostring(reason))
  end
  local _, reason = pcall(fixtures.new, 1, { boundaries = { { "wall", "far_field" } },
    initial = function() return gas(1, 0) end })
  tap.matches(tostring(reason), "upper x boundary needs its ambient state")
end)

tap.test("a solver keeps its ambient flow alive, and a jump may start at any time", function()
  local peaks = util.map({ 0, -3 }, function(start)
    local options = far_field(jump { time = start })
    local solver = fixtures.new(1, options, { t_start = start, limiter = "tvd" })
    options.boundaries[1][2].far_field = nil
    collectgarbage()
    solver:advance { time = start + 0.6 }
    return solver:integrals().maximum.p
  end)
  tap.ok(peaks[1] > 1.2)
  tap.near(peaks[2], peaks[1], 1e-6)
end)

tap.test("a boundary's flow is plain data for other ranks and for a run's identity", function()
  local data = flows.as_data(far_field(jump()).boundaries)
  tap.equal(data[1][2].far_field.keys.position, 1.5)
  tap.equal(flows.from_data(data)[1][2].far_field(1.4, 0, 0, 0.2), jump()(1.4, 0, 0, 0.2))
end)

tap.done()
