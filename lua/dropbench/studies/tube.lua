-- A Riemann problem in the unit box: its exact solution, and the plateaus, shock and profiles of a
-- run. The run's parameter `axis` names the direction of the tube.
local captions = require "dropbench.problem.captions"
local exact = require "dropbench.problem.exact"
local readings = require "dropbench.studies.readings"
local util = require "dropbench.base.util"

local tube = {
  AXES = { x = 1, y = 2, z = 3 },
  PLATEAUS = { { key = "p_star", symbol = "p*" }, { key = "u_star", symbol = "u*" },
    { key = "rho_star_left", symbol = "ρ*L" }, { key = "rho_star_right", symbol = "ρ*R" } },
}

local VELOCITIES = { x = "u", y = "v", z = "w" }
local SIDES, PLOTTED = { "left", "right" }, { "rho", "u", "p" }

---@class RiemannProblem
---@field name string
---@field fluids table<string, number>
---@field kapila boolean? false for Allaire's model
---@field left table<string, number> a primitive state, whose u runs along the tube and v across it
---@field right table<string, number>
---@field jump number where the states meet
---@field t_end number
---@field log_p boolean? whether p is drawn on a logarithmic axis

local solved = setmetatable({}, { __mode = "k" })

---@param problem RiemannProblem
---@param axis string
---@return any the exact flow
function tube.solution(problem, axis)
  local keys = util.merged(problem.fluids,
    { axis = axis, position = problem.jump, kapila = problem.kapila })
  for _, side in ipairs(SIDES) do
    keys[side] = util.merged(problem[side], { u = 0, v = 0 },
      { [VELOCITIES[axis]] = problem[side].u, [axis == "x" and "v" or "u"] = problem[side].v })
  end
  return exact.riemann(keys)
end

---@param problem RiemannProblem
---@param trace number
---@return RiemannProblem the same, without a phase of which a state has about this little
function tube.without_traces(problem, trace)
  local pure = util.merged(problem)
  for _, side in ipairs(SIDES) do
    local alpha1 = problem[side].alpha1
    if math.min(alpha1, 1 - alpha1) < 2 * trace then
      pure[side] = util.merged(problem[side], { alpha1 = alpha1 < 0.5 and 0 or 1 })
    end
  end
  return pure
end

---@param problem RiemannProblem
---@return table<string, number> the exact star states and wave speeds, as `dropbench exact riemann`
function tube.star(problem)
  if not solved[problem] then
    local keys = util.merged(problem.fluids, { kapila = problem.kapila })
    for _, side in ipairs(SIDES) do
      for _, variable in ipairs { "alpha1", "rho1", "rho2", "u", "p" } do
        keys[variable .. "_" .. side] = problem[side][variable]
      end
    end
    solved[problem] = exact.values("riemann", keys)
  end
  return solved[problem]
end

---@param problem RiemannProblem
---@return string? the side into which a shock runs
function tube.shock_side(problem)
  local p_star = tube.star(problem).p_star
  return util.find(SIDES, function(side) return p_star > problem[side].p end)
end

---Samples the midpoints of equal parts of the tube's axis.
---@param state State
---@param axis string
---@param variable string
---@param count integer
---@param from number
---@param to number
---@return number[] values
---@return number[] positions
local function sampled(state, axis, variable, count, from, to)
  local positions, points = {}, {}
  for i = 1, count do
    positions[i], points[i] = from + (to - from) * (i - 0.5) / count, { 0.5, 0.5, 0.5 }
    points[i][tube.AXES[axis]] = positions[i]
  end
  return state:sample(points, variable), positions
end

---Where p first passes halfway from its value ahead of the shock to p*, coming from ahead.
---@param problem RiemannProblem
---@param run Run
---@param state State
---@return number?
local function shock_position(problem, run, state)
  local side, axis = tube.shock_side(problem), run.parameters.axis
  if not side then return nil end
  local halfway = (problem[side].p + tube.star(problem).p_star) / 2
  local values, positions = sampled(state, axis, "p", 20 * util.max(run.cells), 0, 1)
  local first, last, step = 1, #values, 1
  if side == "right" then first, last, step = last, first, -1 end
  for i = first, last, step do
    if values[i] > halfway then return positions[i] end
  end
end

---The mean over the middle third of each plateau, and the position of the shock.
---@param problem RiemannProblem
---@param run Run
---@param state State
---@return table<string, number> empty unless all waves are inside the tube
function tube.measure(problem, run, state)
  local star, axis = tube.star(problem), run.parameters.axis
  local function at(speed) return problem.jump + speed * state.time end
  local function plateau(variable, slow, fast)
    local third = (fast - slow) / 3
    return util.mean((sampled(state, axis, variable, 100, at(slow + third), at(fast - third))))
  end
  local is_inside = at(star.head_left) >= 0 and at(star.head_right) <= 1
  if run.breakdown or state.time < 1e-6 * problem.t_end or not is_inside then return {} end
  return {
    p_star = plateau("p", star.tail_left, star.tail_right),
    u_star = plateau(VELOCITIES[axis], star.tail_left, star.tail_right),
    rho_star_left = plateau("rho", star.tail_left, star.u_star),
    rho_star_right = plateau("rho", star.u_star, star.tail_right),
    shock_position = shock_position(problem, run, state),
  }
end

---@param problem RiemannProblem
---@param run Run with the results of tube.measure
---@return number in metres; NaN if there is no shock, or none was found
function tube.shock_error(problem, run)
  return run.shock_position and run.shock_position - problem.jump
    - tube.star(problem)["head_" .. tube.shock_side(problem)] * run.time or 0 / 0
end

---The L1 error of ρ along x. It compares means over as many equal parts as the run has unknowns
---along the tube, as `score --averages` does for another solver's cells.
---@param state State
---@param parts integer
---@return number
function tube.density_error(state, parts)
  local each, points, sum = 56, {}, 0 -- 56 points give the 7 subcells of P3P3 equal shares
  for i = 1, each * parts do points[i] = { (i - 0.5) / (each * parts), 0.5, 0.5 } end
  local ours, theirs = state:sample(points, "rho"), state:exact(points, "rho")
  for first = 1, #points, each do
    local difference = 0
    for i = first, first + each - 1 do difference = difference + ours[i] - theirs[i] end
    sum = sum + math.abs(difference) / #points
  end
  return sum
end

---Ten looks at a run along x. Each has a `margin`, the least of ρk, αk and p + Πk, which is
---positive in a physical state. The last has cuts of `rho`, `u` and `p`.
---@param problem RiemannProblem
---@return Watch
function tube.watch(problem)
  local times = {}
  for i = 1, 10 do times[i] = problem.t_end * (i / 10) end
  return { at = times, observe = function(state)
    local integrals = state:integrals()
    local least, stiffness = integrals.minimum, math.min(problem.fluids.pi1, problem.fluids.pi2)
    local seen = { margin = util.min {
      least.rho1, least.rho2, least.alpha1, 1 - integrals.maximum.alpha1, least.p + stiffness,
    } }
    for _, variable in ipairs(state.time == problem.t_end and PLOTTED or {}) do
      seen[variable] = state:cut(variable, { samples = 800 })
    end
    return seen
  end }
end

---@param run Run under tube.watch
---@return number its least margin
function tube.margin(run)
  return util.min(util.map(run.observations, function(seen) return seen.margin end))
end

---@param p table
---@return string such as "P3P3 + WENO"
function tube.scheme(p)
  return captions.scheme(p) .. (p.scheme == "dg" and " + " .. p.limiter:upper() or "")
end

---The errors of each run: in L1, of its plateaus, and of its shock.
---@param t Study
---@param problem RiemannProblem
---@param runs Run[]
function tube.tabulate(t, problem, runs)
  local star = tube.star(problem)
  local rows = util.map(runs, function(run)
    local row = { tube.scheme(run.parameters), run.cells[1], run:error("alpha1rho1", "L1"),
      run:error("p", "L1") }
    for _, plateau in ipairs(tube.PLATEAUS) do
      local ours, theirs = run[plateau.key], star[plateau.key]
      table.insert(row, ours and theirs ~= 0 and 100 * (ours / theirs - 1) or "")
    end
    return util.extend(row, {
      tube.shock_side(problem) and tube.shock_error(problem, run) * run.cells[1] or "",
      run.parameters.scheme == "dg" and 100 * run.troubled_mean or "" })
  end)
  t:table {
    id = problem.name .. "-errors", title = problem.name .. ": errors against the exact solution",
    rows = rows, columns = { "scheme", "cells",
      { "α1ρ1", "p", group = "L1 error", format = "%.2e" },
      { "p*", "u*", "ρ*L", "ρ*R", group = "plateau's error, %", format = "%+.3f" },
      { "shock's error, cells", format = "%+.2f" }, { "troubled, %", format = "%.1f" } },
    caption = ("Exact: p* = %.7g Pa, u* = %.7g m/s, ρ*L = %.7g and ρ*R = %.7g kg/m³. A plateau's "
      .. "value is the mean over its middle third."):format(star.p_star, star.u_star,
        star.rho_star_left, star.rho_star_right),
  }
end

---Draws the last profiles of those runs that got to the end, with the exact ones.
---@param t Study
---@param problem RiemannProblem
---@param runs Run[] under tube.watch
function tube.plot(t, problem, runs)
  runs = util.filter(runs, function(run) return readings.last_seen(run).p end)
  local labels = util.map(runs, function(run)
    return ("%s, %d cells"):format(tube.scheme(run.parameters), run.cells[1])
  end)
  for _, variable in ipairs(runs[1] and PLOTTED or {}) do
    local cuts = util.map(runs, function(run) return readings.last_seen(run)[variable] end)
    t:plot_cuts(cuts, { id = problem.name .. "-" .. variable, labels = labels,
      title = ("%s: %s"):format(problem.name, captions.symbol(variable)),
      y = { log = variable == "p" and problem.log_p } })
  end
end

---How far the profiles of ρ, p and the velocity along the tube are from those of a run along x.
---@param t Study
---@param given table the parameters of the runs, but for `axis`
---@return number[] for y and for z, the largest difference as a share of a profile's range
function tube.anisotropy(t, given)
  local function profiles(axis)
    local run = t:run(util.merged(given, { axis = axis }), { observe = function(state)
      return util.map({ "rho", VELOCITIES[axis], "p" }, function(variable)
        return (sampled(state, axis, variable, 200, 0, 1))
      end)
    end })
    return not run.breakdown and readings.last_seen(run)
  end
  local along_x = profiles("x")
  return util.map({ "y", "z" }, function(axis)
    local turned, shares = profiles(axis), {}
    for k, values in ipairs(turned and along_x or {}) do
      local range = util.max(values) - util.min(values)
      for i, value in ipairs(values) do
        table.insert(shares, math.abs(turned[k][i] - value) / range)
      end
    end
    return util.max(shares)
  end)
end

return tube
