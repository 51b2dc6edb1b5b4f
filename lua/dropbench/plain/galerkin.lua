-- ADER-DG and its detector, as in docs/numerics.md. A cell has `nodes` and `subcells`, and is
-- `troubled` if the subcells count.
local equations = require "dropbench.plain.equations"
local grid = require "dropbench.plain.grid"
local nodal = require "dropbench.plain.nodal"
local predictor = require "dropbench.plain.predictor"
local util = require "dropbench.base.util"

local galerkin = {}

---@class Galerkin
---@field m Model
---@field ader Predictor
---@field parts integer subcells along an axis
---@field projection Rows from nodes to subcells
---@field fit Rows back, by least squares
local Galerkin = {}
Galerkin.__index = Galerkin

---@param m Model
---@return Galerkin
function galerkin.new(m)
  local ader = predictor.new(m, m.degree, m.time_order or m.degree + 1, m.width)
  local parts = 2 * m.degree + 1
  local projection = nodal.list(parts, function(k)
    return nodal.means(ader.points, (k - 1) / parts, k / parts)
  end)
  return setmetatable({
    m = m, ader = ader, parts = parts, projection = projection, fit = nodal.inverse(projection),
  }, Galerkin)
end

---@param q Box
---@param f Box?
---@return Trace
function Galerkin:trace(q, f)
  return { q = q, f = f, mean = nodal.across({ self.ader.weights }, q, self.m.dim)[1] }
end

-- What lies beyond the edge of the mesh.
local function ghost(self, at, j, side, own, terms)
  local m, kind = self.m, self.m.sides[j][side]
  if kind == "outflow" then
    local mean = { self.ader.weights }
    return self:trace(nodal.along(mean, terms.q, j), nodal.along(mean, terms.f[j], j))
  elseif kind == "wall" then
    return self:trace(nodal.map(own.q, function(q) return equations.mirrored(q, j) end),
      nodal.map(own.f, function(f) return nodal.blend({ -1 }, { equations.mirrored(f, j) }) end))
  end
  local states = nodal.box(own.q.shape, function(node, k)
    local x = nodal.list(3, function(i)
      return i <= m.dim and m.lower[i] + (at[i] + self.ader.points[node[i] + 1]) * m.width[i] or 0
    end)
    return grid.ambient_ghost(m, grid.on_side(m, x, j, side), j, side, own.q[k])
  end)
  return self:trace(states, nodal.map(states, function(q)
    return equations.flux(m, q, equations.primitive(m, q), j)
  end))
end

-- The last layer of a cell's subcells meets the troubled cell's first. The cell takes their
-- fluctuation, and the whole jump from them to its polynomial.
local function from_subcells(self, step, at, j, side, own)
  local m, parts = self.m, self.parts
  local function on_face(part)
    local box = nodal.box(nodal.with(nodal.cube(m.dim, parts), j, 1), function(within)
      within[j] = (side - 1) * (parts - 1)
      return part(nodal.plus(within, parts, at))[1]
    end)
    return nodal.across(self.fit, box, m.dim)
  end
  local border = self:trace(on_face(function(subcell) return step.cell(subcell)[j][side].q end),
    on_face(function(subcell) return step.cell(subcell)[j][side].f end))
  local sent = on_face(function(subcell)
    return step.face[j](grid.moved(subcell, j, side - 1))[3 - side]
  end)
  local jump = equations.imbalance(m, j, side == 1 and border or own, side == 1 and own or border)
  return nodal.map(jump, function(state, k) return nodal.plus(state, 1, sent[k]) end)
end

---@param cells Box
---@param dt number
---@return fun(at: integer[], troubled: CellField, step: VolumeStep?): Box a cell's candidate
function Galerkin:step(cells, dt)
  local m, ader = self.m, self.ader
  local function nodes(at) return cells[nodal.index(m.shape, at)].nodes end
  local terms = grid.lazy(function(at)
    return ader.predict(nodal.map(nodes(at), function(q)
      return m.predictor == "primitive" and equations.primitive(m, q) or q
    end), dt)
  end)
  local function trace(at, j, side)
    local row = { ader.ends[side] }
    return self:trace(nodal.along(row, terms(at).q, j), nodal.along(row, terms(at).f[j], j))
  end
  local function fluctuation(at, j, side, troubled, step)
    local own, kind, beside = trace(at, j, side), m.sides[j][side], grid.moved(at, j, 2 * side - 3)
    local other
    if kind ~= "periodic" and (beside[j] < 0 or beside[j] == m.shape[j]) then
      other = ghost(self, at, j, side, own, terms(at))
    elseif troubled(beside) then
      return from_subcells(self, step, at, j, side, own)
    else
      other = trace(grid.image(m, m.shape, beside), j, 3 - side)
    end
    return equations.riemann(m, j, side == 1 and other or own, side == 1 and own or other)[3 - side]
  end
  return function(at, troubled, step)
    local minus_rate = ader.minus_rate(terms(at))
    for j = 1, m.dim do
      for side = 1, 2 do
        local lifted = nodal.along(nodal.matrix(#ader.points, 1, function(i)
          return ader.ends[side][i] / (ader.weights[i] * m.width[j])
        end), fluctuation(at, j, side, troubled, step), j)
        minus_rate = nodal.map(minus_rate,
          function(sum, k) return nodal.plus(sum, 1, lifted[k]) end)
      end
    end
    return nodal.map(nodes(at), function(q, k) return nodal.plus(q, -dt, minus_rate[k]) end)
  end
end

-- The least and the greatest of each variable.
local function extremes(states)
  local least, greatest = { table.unpack(states[1]) }, { table.unpack(states[1]) }
  for _, state in ipairs(states) do
    for f = 1, #state do
      if state[f] < least[f] then least[f] = state[f] end
      if state[f] > greatest[f] then greatest[f] = state[f] end
    end
  end
  return { least, greatest }
end

local function bounds_of(m, states)
  return extremes(m.dmp_variables == "conserved" and states
    or nodal.map(states, function(q) return equations.primitive(m, q) end))
end

---@param old Box the states of each cell that give its bounds
---@return fun(at: integer[], nodes: Box): Box? the subcells of a candidate, if it passes
function Galerkin:detector(old)
  local m = self.m
  local own_bounds = nodal.map(old, function(states) return bounds_of(m, states) end)
  local bounds_around = grid.lazy(function(at)
    local around = {}
    local corner = nodal.plus(at, -1, { 1, 1, 1 })
    for _, offset in ipairs(nodal.places(nodal.cube(m.dim, 3))) do
      local inside, mirrors = grid.image(m, m.shape, nodal.plus(corner, 1, offset))
      for _, bound in ipairs(own_bounds[nodal.index(m.shape, inside)]) do
        for _, axis in ipairs(mirrors) do bound = equations.mirrored(bound, axis) end
        around[#around + 1] = bound
      end
    end
    return extremes(around)
  end)
  return function(at, nodes)
    local subcells = nodal.across(self.projection, nodes, m.dim)
    local states = util.extend(util.extend({}, nodes), subcells)
    local printed = m.dmp_form == "printed"
    for j = 1, printed and 0 or m.dim do
      for _, row in ipairs(self.ader.ends) do
        states[#states + 1] = self:trace(nodal.along({ row }, nodes, j)).mean
      end
    end
    if util.any(states, function(q) return not equations.is_physical(m, q) end) then return nil end
    local least, greatest = table.unpack(bounds_around(at))
    local low, high = table.unpack(bounds_of(m, subcells))
    for f, scale in ipairs(equations.scales(m, subcells[(#subcells + 1) // 2], m.finest)) do
      local smallest = least[f] * greatest[f] > 0
        and math.min(math.abs(least[f]), math.abs(greatest[f])) or 0
      local slack = math.max(m.dmp_floor * (printed and 1 or scale),
        m.dmp_range * (greatest[f] - least[f]), m.dmp_relative * smallest)
      if low[f] < least[f] - slack or high[f] > greatest[f] + slack then return nil end
    end
    return subcells
  end
end

return galerkin
