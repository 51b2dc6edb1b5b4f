-- Watches a run of a scripted model for a speed bound that is too low, and for a source that is too
-- stiff for the step. It only reads the solver, at a sample of the run's own states. If the very
-- first step would be unstable the run is refused; anything else is a warning, given once.
local eigenvalues = require "dropbench.maths.eigen.values"
local equations = require "dropbench.problem.equations"
local failure = require "dropbench.base.failure"
local matrix = require "dropbench.maths.matrix"
local util = require "dropbench.base.util"

local guard = {
  WORK = 5e7, -- nodes × steps between looks: a hundred times what a look costs, or more
}

local AXES = { "x", "y", "z" }
local LEAST_STEPS = 50
local FEWEST_POINTS, MOST_POINTS, ARBITRARY = 128, 2048, 4
local WEYL = { 0.8191725134, 0.6710436067, 0.5497004779 } -- whose multiples fill a cube evenly
local SLACK = 1e-3 -- of a speed: far above round-off, and within the margin of the default cfl
local SAFE = 0.9 -- as the default cfl

---@class Guard
---@field due integer the step of the next look
---@field package solver Solver
---@field package problem Problem
---@field package equations Equations
---@field package said table<string, string> the warning of each kind
---@field package seen integer? the step of the last look
local Guard = {}
Guard.__index = Guard

---@param solver Solver
---@param problem Problem
---@param said table<string, string> the warnings so far, to which it adds
---@return Guard
function guard.new(solver, problem, said)
  return setmetatable({ solver = solver, problem = problem, said = said,
    equations = equations.of(problem), due = 0 }, Guard)
end

---@param self Guard
---@param status table the solver's
---@return number[][] places spread over the domain, and other ones at each step
local function places_of(self, status)
  local spec, places = self.problem.spec, {}
  local count = math.max(FEWEST_POINTS, math.min(MOST_POINTS, status.dofs // 16))
  for k = 1, count do
    places[k] = { 0, 0, 0, status.time }
    for j = 1, spec.dim do
      local share = (k + status.steps % 1000 * count) * WEYL[j] % 1
      places[k][j] = spec.lower[j] + share * (spec.upper[j] - spec.lower[j])
    end
  end
  places[1] = util.merged(places[1], status.breakdown and status.breakdown.position)
  return places
end

---How strong the terms are at each place, for one state in which nothing is zero.
---@param point Point
---@param places number[][]
---@param width number
---@return number[]
local function strengths(point, places, width)
  local state = matrix.combine(1, point.state, 1e-3, point.scales)
  local slope = matrix.combine(1e-3 / width, point.scales, 0, state)
  return util.map(places, function(place)
    local sum = 0
    for j = 1, point.equations.dim do
      for i, rate in ipairs(point.equations:primitive_rate(state, j, slope, place)) do
        sum = sum + math.abs(rate) / point.scales[i]
      end
    end
    return sum
  end)
end

---Of many places, those where a variable, |b| or the strength of the terms is least or greatest.
---Between its nodes a polynomial may be unphysical, and is then left out.
---@param self Guard
---@param status table the solver's
---@return Point[]
local function sample(self, status)
  local spec, places, width = self.problem.spec, places_of(self, status), math.huge
  for j, count in ipairs(spec.cells) do
    width = math.min(width, (spec.upper[j] - spec.lower[j]) / count)
  end
  local names = util.map(self.equations.variables, function(variable) return variable.name end)
  local v = self.solver:sample(places, util.extend({ "surface_energy" }, names))
  local physical = {}
  for k, alpha in ipairs(v.alpha1) do
    physical[#physical + 1] = alpha > 0 and alpha < 1 and v.rho1[k] > 0 and v.rho2[k] > 0
      and v.p[k] + math.min(spec.pi1, spec.pi2) > 0 and k or nil
  end
  if not physical[1] then return {} end
  local function point_at(k)
    local state = util.map(names, function(name) return v[name][k] end)
    return self.equations:at(state, places[k], width)
  end
  local columns = util.map(util.sorted_keys(v), function(name) return v[name] end)
  if self.equations:reads(AXES) then
    table.insert(columns, strengths(point_at(physical[1]), places, width))
  end
  local chosen = table.move(physical, 1, ARBITRARY, 1, {})
  for _, column in ipairs(columns) do
    local least, most = physical[1], physical[1]
    for _, k in ipairs(physical) do
      least, most = column[k] < column[least] and k or least, column[k] > column[most] and k or most
    end
    if column[most] - column[least] > 1e-3 * math.abs(column[most]) then
      for _, k in ipairs { least, most } do
        chosen[#chosen + 1] = not util.index_of(chosen, k) and k or nil
      end
    end
  end
  return util.map(chosen, point_at)
end

---@param self Guard
---@param ... string names of the model's functions
---@return string the file and line of the first that it has
local function line_of(self, ...)
  local model = self.problem.scripted.model
  local name = util.find({ ... }, function(each) return model[each] end)
  local defined = name and debug.getinfo(model[name], "S")
  return defined and ("%s:%d"):format(defined.source:gsub("^[@=]", ""), defined.linedefined)
    or model.place
end

---@param point Point
---@return string
local function where(point)
  local position = util.map(table.move(point.place, 1, point.equations.dim, 1, {}), function(x)
    return ("%.3g"):format(x)
  end)
  return ("at (%s) and t = %.3g s"):format(table.concat(position, ", "), point.place[4])
end

---@param value number
---@param digits integer
---@param round function math.floor or math.ceil
---@return string
local function rounded(value, digits, round)
  local unit = 10 ^ (math.floor(math.log(value, 10)) - digits + 1)
  return ("%.6g"):format(round(value / unit * (round == math.ceil and 1 - 1e-9 or 1 + 1e-9)) * unit)
end

---@alias Complaint { kind: string, text: string, unstable: boolean? }

---@param self Guard
---@param points Point[]
---@return Complaint[]
local function of_waves(self, points)
  local worst, fastest, allowed, needed, complaints = { ratio = 1 + SLACK }, 0, 0, 0, {}
  for _, point in ipairs(points) do
    for j = 1, self.equations.dim do
      local values, bound = eigenvalues.of(point:waves(equations.axis(j))), point:bound(j)
      local radius, imaginary = eigenvalues.radius(values or {})
      local carried = math.abs(point:velocity()[j])
      fastest, allowed = math.max(fastest, carried + radius), math.max(allowed, carried + bound)
      if radius > (1 + SLACK) * bound then needed = math.max(needed, radius) end
      if radius > worst.ratio * bound then
        worst = { ratio = radius / bound, radius = radius, bound = bound, point = point, j = j }
      end
      if imaginary > 0.01 * radius and not complaints[1] then
        complaints[1] = { kind = "hyperbolic", text = ("%s: the model is not hyperbolic: %s a wave "
          .. "along %s has the imaginary speed %.3g m/s, so short waves grow at any cfl"):format(
          line_of(self, "flux", "products"), where(point), AXES[j], imaginary) }
      end
    end
  end
  if not worst.point then return complaints end
  local cfl, excess = self.problem.parameters.cfl, fastest / allowed
  local remedy = ("Let the model's speed give a bound on |λ − u|, here at least %s"):format(
    rounded(needed, 4, math.ceil))
  if cfl * excess > SAFE * (1 + SLACK) and excess > 1 + SLACK then
    remedy = ("%s; until then the step needs cfl=%s"):format(remedy,
      rounded(SAFE / excess, 2, math.floor))
  end
  return util.extend({ { kind = "speed", unstable = excess > 1 + SLACK and cfl * excess > 1,
    text = ("%s: the speed bound is too low: %s a wave along %s has %.4g m/s relative to the "
      .. "fluid, and the bound is %.4g m/s. %s"):format(line_of(self, "speed", "flux", "products"),
      where(worst.point), AXES[worst.j],
      worst.radius, worst.bound, remedy) } }, complaints)
end

---A step of order q turns e^z into its Taylor polynomial, which damps from 0 down to z = −2 for
---q ≤ 2, and about 0.37 further for each order more. Up to |z| = 1 it is also accurate.
---@param self Guard
---@param points Point[]
---@param status table the solver's
---@return Complaint[]
local function of_source(self, points, status)
  local p, worst = self.problem.parameters, { rate = 0 }
  for _, point in ipairs(points) do
    local rate, i = point:stiffness()
    if rate > worst.rate then worst = { rate = rate, point = point, i = i } end
  end
  local dt = status.steps == 0 and math.min(status.dt, p.t_end - status.time) or status.dt
  if not worst.point or worst.rate * dt <= 1 then return {} end
  local order = p.time_order or (p.degree or 1) + 1
  local name = self.equations.variables[worst.i].conserved
  local term = self.problem.scripted.trace.source[name]
  return { { kind = "source", unstable = worst.rate * dt > 2 + 0.37 * math.max(0, order - 2),
    text = ("%s: the source is too stiff for the step: %s it changes %s at the rate %.4g/s, which "
      .. "needs a step below %.3g s, and the step is %.3g s. Use cfl=%s, or a slower source")
      :format(term and term.place or line_of(self, "source"), where(worst.point), name, worst.rate,
        1 / worst.rate, dt, rounded(SAFE * p.cfl / (worst.rate * status.dt), 2, math.floor)) } }
end

---Looks at the present state, unless it has.
function Guard:look()
  local status, trace, complaints = self.solver:status(), self.problem.scripted.trace, {}
  if self.seen == status.steps and not status.breakdown then return end
  self.seen = status.steps
  local interval = math.max(LEAST_STEPS, math.ceil(guard.WORK / status.dofs))
  self.due = (status.steps // interval + 1) * interval
  local has_waves = util.any(util.extend(util.merged(trace.flux), trace.products), next)
  local waves = has_waves and not self.said.speed
  local source = next(trace.source) and not self.said.source
  local points = (waves or source) and sample(self, status)
  util.extend(complaints, waves and of_waves(self, points) or {})
  util.extend(complaints, source and of_source(self, points, status) or {})
  for _, complaint in ipairs(complaints) do
    if complaint.unstable and status.steps == 0 and not status.breakdown then
      failure.input("%s", complaint.text)
    elseif not self.said[complaint.kind] then
      self.said[complaint.kind] = complaint.text
      failure.warn("%s", complaint.text)
    end
  end
end

return guard
