-- The equations that a problem's solver runs, built in or scripted, at one state and place. A state
-- here is a list of the variables that the run stores, and a place is { x, y, z, t }.
local eigenvalues = require "dropbench.maths.eigen.values"
local expression = require "dropbench.model.expression"
local failure = require "dropbench.base.failure"
local matrix = require "dropbench.maths.matrix"
local native = require "dropbench.native.model"
local quasilinear = require "dropbench.maths.eigen.quasilinear"
local util = require "dropbench.base.util"
local variables = require "dropbench.model.variables"

local equations = {}

local SETTINGS = { "model", "gamma1", "pi1", "gamma2", "pi2", "sigma", "ch", "kappa", "glm_energy",
  "kapila", "dim", "extension" }
local NUDGE = 1e-5 -- of a variable's scale, to difference the source

---@class Equations
---@field dim integer
---@field variables Variable[]
---@field layout Layout
---@field index table<string, integer> of each variable, by either of its names
---@field package spec table
---@field trace Trace? of a scripted model
---@field package native userdata
---@field package places integer[] of the variables in a full state
---@field package blank number[] a full state of zeros
local Equations = {}
Equations.__index = Equations

---@param problem Problem
---@return Equations
function equations.of(problem)
  local spec, scripted, settings = problem.spec, problem.scripted, {}
  for _, key in ipairs(SETTINGS) do settings[key] = spec[key] end
  local layout = scripted and scripted.model.layout
    or variables.layout(spec.model:find "glm" ~= nil, {})
  local self = setmetatable({
    dim = spec.dim, layout = layout, variables = variables.stored(layout, spec.dim), spec = spec,
    trace = scripted and scripted.trace, native = failure.as_input(native.new, settings),
    index = {}, places = {},
  }, Equations)
  local names = util.map(self.native:variables(), function(variable) return variable.name end)
  for i, variable in ipairs(self.variables) do
    self.places[i] = util.index_of(names, variable.name)
    self.index[variable.name], self.index[variable.conserved] = i, i
  end
  self.blank = util.map(names, function() return 0 end)
  return self
end

---@param self Equations
---@param state number[]
---@return number[]
local function full(self, state)
  local list = table.move(self.blank, 1, #self.blank, 1, {})
  for i, place in ipairs(self.places) do list[place] = state[i] end
  return list
end

---@param self Equations
---@param list number[] a full state
---@return number[]
local function stored(self, list)
  local state = {}
  for i, place in ipairs(self.places) do state[i] = list[place] end
  return state
end

---@param v number[]
---@return number[] Q
function Equations:to_conserved(v) return stored(self, self.native:to_conserved(full(self, v))) end

---@param q number[]
---@param j integer
---@param dq number[] ∂_j Q
---@param place number[]
---@return number[] B_j ∂_j Q
function Equations:products(q, j, dq, place)
  return stored(self, self.native:products(full(self, q), j, full(self, dq), place))
end

---@param q number[]
---@param place number[]
---@return number[] S
function Equations:source(q, place)
  return stored(self, self.native:source(full(self, q), place))
end

---@param v number[]
---@param j integer
---@param dv number[] ∂_j V
---@param place number[]
---@return number[] ∂t V, where V varies along x_j alone
function Equations:primitive_rate(v, j, dv, place)
  return stored(self, self.native:primitive_rate(full(self, v), j, full(self, dv), place))
end

---@param q number[]
---@param j integer
---@param place number[]
---@return number the solver's bound on |λ − u_j|
function Equations:signal_speed(q, j, place)
  return self.native:signal_speed(full(self, q), j, place)
end

---@param names string[] such as "x" or "t"
---@return boolean whether a scripted term reads any of them
function Equations:reads(names)
  local roots, trace = {}, self.trace
  for _, terms in ipairs(trace and util.extend(util.extend({ trace.source }, trace.flux),
    trace.products) or {}) do
    for _, root in pairs(terms) do table.insert(roots, root) end
  end
  local read = expression.variables(roots)
  return util.any(names, function(name) return read[name] end)
end

---@class Point the equations at one state and place
---@field equations Equations
---@field state number[] primitive
---@field conserved number[]
---@field place number[]
---@field scales number[] of the primitive variables, as the detector has them
---@field density number
---@field package matrices Matrix[]
local Point = {}
Point.__index = Point

---@param state number[] primitive
---@param place number[]
---@param width number of a cell or an interface, on which some scales depend
---@return Point
function Equations:at(state, place, width)
  local q = self:to_conserved(state)
  local leaves = { x = place[1], y = place[2], z = place[3], t = place[4], h = width, b_floor2 = 0 }
  for i, variable in ipairs(self.variables) do
    leaves[variable.conserved], leaves[variable.name] = q[i], state[i]
  end
  local function leaf(name) return leaves[name] end
  local s = variables.state(self.layout, self.dim, self.spec, leaf)
  local sound = s.sound_speed
  local known = { rho1 = s.rho1, rho2 = s.rho2, u = sound, v = sound, w = sound,
    p = s.rho * sound ^ 2, alpha1 = 1, c = 1 }
  local scales = util.map(self.variables, function(variable)
    local scale = variable.extra and expression.evaluate(self.trace.scale[variable.name], leaves)
      or known[variable.name] or 1 / width
    return util.is_finite(scale) and scale ~= 0 and math.abs(scale) or 1
  end)
  return setmetatable({ equations = self, state = state, conserved = q, place = place,
    scales = scales, density = s.rho, matrices = {} }, Point)
end

---@return number[] u, v and w
function Point:velocity()
  local index = self.equations.index
  return { self.state[index.u], self.state[index.v], self.state[index.w] or 0 }
end

---@param j integer
---@return number the solver's bound on |λ − u_j|
function Point:bound(j) return self.equations:signal_speed(self.conserved, j, self.place) end

---@return number the greatest of those bounds
function Point:fastest()
  local bounds = {}
  for j = 1, self.equations.dim do bounds[j] = self:bound(j) end
  return util.max(bounds)
end

---@param self Point
---@param state number[]
---@return number[] ∂t V of a uniform flow
local function uniform_rate(self, state)
  return self.equations:primitive_rate(state, 1, matrix.combine(0, state, 0, state), self.place)
end

---@param slopes number[][] ∂_j V for each axis
---@return number[] ∂t V
function Point:rate(slopes)
  local uniform = uniform_rate(self, self.state)
  local rate = matrix.combine(1 - self.equations.dim, uniform, 0, uniform)
  for j = 1, self.equations.dim do
    rate = matrix.combine(1, rate, 1,
      self.equations:primitive_rate(self.state, j, slopes[j], self.place))
  end
  return rate
end

---The matrix of plane waves, n_j (C_j − u_j I), for variables in units of their scales. It is then
---balanced, down to a hundredth of the sound speed.
---@param n number[] a unit vector
---@return Matrix
function Point:waves(n)
  local size, scales, velocity = #self.state, self.scales, self:velocity()
  local sum = matrix.diagonal(size, 0)
  for j = 1, self.equations.dim do
    if n[j] ~= 0 then
      self.matrices[j] = self.matrices[j] or matrix.shifted(
        quasilinear.from_primitive_form(self.equations, self.state, j, self.place), velocity[j])
      for k, column in ipairs(self.matrices[j]) do
        for i = 1, size do sum[k][i] = sum[k][i] + n[j] * column[i] * (scales[k] / scales[i]) end
      end
    end
  end
  return eigenvalues.balanced(sum, scales[self.equations.index.u] / 100)
end

---The spectral radius of the source's Jacobian. Each entry is the lesser of its two one-sided
---differences, so that a source which switches at this very state does not seem stiff.
---@return number in 1/s; NaN if the source is not finite
---@return integer the variable whose equation has the greatest part in it
function Point:stiffness()
  local state, scales, here = self.state, {}, uniform_rate(self, self.state)
  for i, scale in ipairs(self.scales) do scales[i] = math.max(scale, math.abs(state[i])) end
  local jacobian = matrix.diagonal(#state, 0)
  for k, column in ipairs(jacobian) do
    local function difference(step)
      local rate = uniform_rate(self, util.merged(state, { [k] = state[k] + step * scales[k] }))
      return matrix.combine(1 / step, rate, -1 / step, here)
    end
    local ahead, behind = difference(NUDGE), difference(-NUDGE)
    for i, slope in ipairs(ahead) do
      if slope ~= slope or math.abs(behind[i]) < math.abs(slope) then slope = behind[i] end
      column[i] = slope / scales[i]
    end
  end
  local parts = {}
  for i = 1, #state do
    parts[i] = 0
    for k = 1, #state do parts[i] = parts[i] + math.abs(jacobian[k][i] * jacobian[i][k]) end
  end
  local found = eigenvalues.of(eigenvalues.balanced(jacobian, 1e-30))
  return found and eigenvalues.radius(found) or 0 / 0, util.index_of(parts, util.max(parts)) or 1
end

---@return string the main variables and the place
function Point:describe()
  local words = {}
  for i, variable in ipairs(self.equations.variables) do
    words[i] = ("%s=%.3g"):format(variable.name, self.state[i])
  end
  for j = 1, self.equations.dim do
    table.insert(words, ("%s=%.3g"):format(("xyz"):sub(j, j), self.place[j]))
  end
  return ("%s t=%.3g"):format(table.concat(words, " "), self.place[4])
end

---@param j integer
---@return number[] the unit vector along that axis
function equations.axis(j) return util.merged({ 0, 0, 0 }, { [j] = 1 }) end

return equations
