-- A run at one moment, as observers see it: probes, line cuts, field pictures and integrals.
local failure = require "dropbench.base.failure"
local native = require "dropbench.native.solver"
local util = require "dropbench.base.util"
local variables = require "dropbench.base.variables"

local state = {}

local EXACT_SAMPLES = 400 -- enough for a smooth curve across a figure
local MAX_SAMPLES = 4e6
local PLANES = { xy = { 1, 2 }, xz = { 1, 3 }, yz = { 2, 3 } }
local AXES = { "x", "y", "z" }
local EXACT_DERIVED = {
  rho = function(v) return v.alpha1 * v.rho1 + (1 - v.alpha1) * v.rho2 end,
  surface_energy = function(v, spec)
    return spec.sigma * math.sqrt((v.b1 or 0) ^ 2 + (v.b2 or 0) ^ 2 + (v.b3 or 0) ^ 2)
  end,
}

---@class State valid only while its observer runs
---@field time number
---@field dim integer
---@field domain { lower: number[], upper: number[] }
---@field solver Solver?
---@field package problem Problem
local State = {}
State.__index = State

---@param solver Solver
---@param problem Problem
---@return State
function state.new(solver, problem)
  return setmetatable({
    solver = solver, problem = problem, time = solver:status().time, dim = problem.spec.dim,
    domain = { lower = util.merged(problem.spec.lower), upper = util.merged(problem.spec.upper) },
  }, State)
end

---@param stored { primitive: string[], conserved: string[] }
---@return string[] each name once
local function all_names(stored) return variables.both_forms(stored.primitive, stored.conserved) end

---The names of the variables that a problem's solver will store, and so has errors of.
---@param problem Problem
---@return string[]
function state.stored_names(problem)
  local few = util.map(problem.spec.cells, function(count) return math.min(count, 6) end)
  local spec = util.merged(problem.spec, { cells = few })
  local solver <close> = failure.as_input(native.new, spec)
  return all_names(solver:variables())
end

---Refuses a name that cannot be sampled.
---@param stored { primitive: string[], conserved: string[] } a solver's variables
---@param variable any
function state.check_variable(stored, variable)
  local names = util.extend(all_names(stored), variables.DERIVED)
  if not util.index_of(names, variable) then failure.unknown("variable", variable, names) end
end

function State:__close() self.solver = nil end

---@param self State
---@param method string
---@param ... any
---@return any
local function ask(self, method, ...)
  if not self.solver then failure.input("a state can be read only while its observer runs") end
  return failure.as_input(self.solver[method], self.solver, ...)
end

---@param self State
---@return number[]
local function centre(self)
  local spec, point = self.problem.spec, { 0, 0, 0 }
  for axis = 1, spec.dim do point[axis] = (spec.lower[axis] + spec.upper[axis]) / 2 end
  return point
end

---@param count number
---@return integer
local function sample_count(count)
  if not math.tointeger(count) or count < 1 or count > MAX_SAMPLES then
    failure.input("the number of samples must be a whole number from 1 to %.0f", MAX_SAMPLES)
  end
  return math.tointeger(count)
end

---@return { conserved: string[], primitive: string[] }
function State:variables() return ask(self, "variables") end

---@return table totals, energies, centroid and unnormalised curl norms
function State:integrals() return ask(self, "integrals") end

---Writes the whole state as an HDF5 file that ParaView opens.
---@param path string
function State:write_snapshot(path) ask(self, "write_snapshot", path) end

---@param flow any? the case's solution by default
---@return table<string, { L1: number, L2: number, Linf: number }>
function State:errors(flow)
  flow = flow or self.problem.solution or failure.input("this case has no exact solution")
  return ask(self, "errors", flow)
end

---@param points number[][]
---@param variable string
---@return number[]
function State:sample(points, variable)
  state.check_variable(self:variables(), variable)
  return ask(self, "sample", points, { variable })[variable]
end

---@param point number[]
---@param variable string
---@return number
function State:probe(point, variable)
  return self:sample({ { point[1], point[2] or 0, point[3] or 0 } }, variable)[1]
end

---The exact values of a primitive variable, of the mixture's density or of the surface energy σ|b|;
---nil for any other, or if the case has no solution.
---@param points number[][]
---@param variable string
---@return number[]?
function State:exact(points, variable)
  local solution, derived = self.problem.solution, EXACT_DERIVED[variable]
  if not solution or not (derived or util.index_of(self:variables().primitive, variable)) then
    return nil
  end
  return util.map(points, function(point)
    local v = solution(point[1], point[2] or 0, point[3] or 0, self.time)
    return derived and derived(v, self.problem.spec) or v[variable] or 0
  end)
end

---The midpoints of equal parts of a line, and where they lie along it: their coordinate if the
---line follows an axis, and their distance from its start otherwise.
---@param from number[]
---@param to number[]
---@param count integer
---@return number[][] points
---@return number[] positions
---@return string axis
local function line(from, to, count)
  local start, step, moving = {}, {}, {}
  for axis = 1, 3 do
    start[axis] = from[axis] or 0
    step[axis] = ((to[axis] or 0) - start[axis]) / count
    if step[axis] ~= 0 then moving[#moving + 1] = axis end
  end
  if #moving == 0 then failure.input("a cut needs two different ends") end
  local points, positions = {}, {}
  local length = math.sqrt(step[1] ^ 2 + step[2] ^ 2 + step[3] ^ 2)
  for i = 1, count do
    local s = i - 0.5
    points[i] = { start[1] + s * step[1], start[2] + s * step[2], start[3] + s * step[3] }
    positions[i] = #moving == 1 and points[i][moving[1]] or s * length
  end
  return points, positions, #moving == 1 and AXES[moving[1]] or "distance"
end

---@class Cut
---@field variable string
---@field time number
---@field axis string
---@field position number[]
---@field values number[]
---@field exact number[]? at the same positions
---@field curve { position: number[], values: number[] }? the exact solution, finely sampled

---Samples along a line: by default along x, through the centre of the domain.
---@param variable string
---@param options { from: number[]?, to: number[]?, samples: integer? }?
---@return Cut
function State:cut(variable, options)
  options = options or {}
  failure.check_fields("a cut", options, { from = "table?", to = "table?", samples = "number?" })
  local from = options.from or util.merged(centre(self), { self.problem.spec.lower[1] })
  local to = options.to or util.merged(centre(self), { self.problem.spec.upper[1] })
  local points, position, axis = line(from, to, sample_count(options.samples or 200))
  local cut = {
    variable = variable, time = self.time, axis = axis, position = position,
    values = self:sample(points, variable), exact = self:exact(points, variable),
  }
  if cut.exact then
    local fine_points, fine_position = line(from, to, math.max(EXACT_SAMPLES, #points))
    cut.curve = { position = fine_position, values = self:exact(fine_points, variable) }
  end
  return cut
end

---@class Field
---@field variable string
---@field time number
---@field plane string
---@field lower number[]
---@field upper number[]
---@field nx integer
---@field ny integer
---@field values number[] at the centres of the pixels, the first axis fastest

local FIELD_OPTIONS = {
  plane = "string?", through = "table?", lower = "table?", upper = "table?", samples = "number?",
  exact = "boolean?",
}

---Samples a rectangle: by default the whole xy plane through the centre of the domain, with 160
---pixels along its longer side. With `exact`, samples the exact solution.
---@param variable string
---@param options table? see FIELD_OPTIONS
---@return Field
function State:field(variable, options)
  options = options or {}
  failure.check_fields("a field", options, FIELD_OPTIONS)
  local spec, plane = self.problem.spec, options.plane or "xy"
  local a, b = table.unpack(PLANES[plane] or failure.unknown("plane", plane, { "xy", "xz", "yz" }))
  if b > spec.dim then failure.input("there is no %s plane with dim=%d", plane, spec.dim) end
  local lower = options.lower or { spec.lower[a], spec.lower[b] }
  local upper = options.upper or { spec.upper[a], spec.upper[b] }
  local width, height = upper[1] - lower[1], upper[2] - lower[2]
  local pixel = math.max(width, height) / sample_count(options.samples or 160)
  local nx, ny = math.floor(width / pixel + 0.5), math.floor(height / pixel + 0.5)
  nx, ny = math.max(nx, 2), math.max(ny, 2)
  local points, through = {}, util.merged(centre(self), options.through)
  for k = 0, sample_count(nx * ny) - 1 do
    local point = { through[1], through[2], through[3] }
    point[a] = lower[1] + (k % nx + 0.5) * width / nx
    point[b] = lower[2] + (k // nx + 0.5) * height / ny
    points[k + 1] = point
  end
  local sampled = (options.exact and self.exact or self.sample)(self, points, variable)
    or failure.input("there is no exact solution for %s", variable)
  return {
    variable = variable, time = self.time, plane = plane, lower = lower, upper = upper,
    nx = nx, ny = ny, values = sampled,
  }
end

failure.require_colon(State, "state")

return state
