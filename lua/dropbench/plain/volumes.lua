-- A step of MUSCL–Hancock or ADER-WENO, as in docs/numerics.md, on the cells or on the subcells.
local equations = require "dropbench.plain.equations"
local grid = require "dropbench.plain.grid"
local nodal = require "dropbench.plain.nodal"
local predictor = require "dropbench.plain.predictor"
local scaling = require "dropbench.plain.scaling"
local weno = require "dropbench.plain.weno"

local volumes = {}

local ONE = { 1, 1, 1 }

-- The schemes make a field of cells, each with its `products` and its traces [axis][low, high].
local function cell_of(m, products, trace)
  local cell = nodal.list(m.dim, function(j)
    return nodal.list(2, function(side)
      local q, f = trace(j, side)
      return { q = { q, shape = ONE }, f = { f, shape = ONE }, mean = q }
    end)
  end)
  cell.products = products
  return cell
end

local function linear_cell(m, v, slopes, width)
  return cell_of(m, equations.products(m, v, slopes, true), function(j, side)
    local at_face = nodal.plus(v, (side - 1.5) * width[j], slopes[j] or equations.ZERO)
    local q = equations.conserved(m, at_face)
    return q, equations.flux(m, q, at_face, j)
  end)
end

-- θ times a cell, and 1 − θ times the constant one.
local function scaled_cell(m, cell, constant, theta)
  local function blend(a, b) return nodal.blend({ theta, 1 - theta }, { a, b }) end
  return cell_of(m, blend(cell.products, constant.products), function(j, side)
    local a, b = cell[j][side], constant[j][side]
    return blend(a.q[1], b.q[1]), blend(a.f[1], b.f[1])
  end)
end

local function reflected(trace, j)
  local q, f = equations.mirrored(trace.mean, j), equations.mirrored(trace.f[1], j)
  return { q = { q, shape = ONE }, f = { nodal.blend({ -1 }, { f }), shape = ONE }, mean = q }
end

local function limited(kind, left, right)
  if left * right <= 0 then return 0 end
  local a, b = math.abs(left), math.abs(right)
  local size = kind == "mc" and math.min(2 * a, 2 * b, (a + b) / 2) or math.min(a, b)
  return left > 0 and size or -size
end

local function muscl(m, width)
  return function(average, dt)
    local primitive = grid.lazy(function(at) return equations.primitive(m, average(at)) end)
    return function(at)
      local v = primitive(at)
      local slopes = nodal.list(m.dim, function(j)
        local before, after = primitive(grid.moved(at, j, -1)), primitive(grid.moved(at, j, 1))
        return nodal.list(#v, function(f)
          return limited(m.slope, v[f] - before[f], after[f] - v[f]) / width[j]
        end)
      end)
      return linear_cell(m, nodal.plus(v, -dt / 2, equations.minus_rate(m, v, slopes)), slopes,
        width)
    end
  end
end

-- From a field of states to one of boxes, one axis at a time.
local function reconstructed(m, degree, pass, state)
  local field = function(at) return { state(at), shape = ONE } end
  for j = 1, m.dim do
    local before = field
    field = grid.lazy(function(at)
      local line = nodal.list(2 * degree + 1, function(k)
        return before(grid.moved(at, j, k - degree - 1))
      end)
      local columns = nodal.map(line[1], function(_, point)
        return pass(nodal.map(line, function(box) return box[point] end))
      end)
      return nodal.box(nodal.with(columns.shape, j, #columns[1]), function(node, k)
        return columns[(k - 1) % #columns + 1][node[j] + 1]
      end)
    end)
  end
  return field
end

local function ader_weno(m, width, degree, order)
  local ader, primitive = predictor.new(m, degree, order, width), m.predictor == "primitive"
  local to_centre, to_nodes = weno.new(degree, true, true), weno.new(degree, not primitive, false)
  local function mean(box) return nodal.across({ ader.weights }, box, m.dim)[1] end
  return function(average, dt)
    local centre = reconstructed(m, degree, to_centre, average)
    local polynomial = reconstructed(m, degree, to_nodes, primitive and grid.lazy(function(at)
      local q = centre(at)[1]
      return equations.primitive(m, equations.is_physical(m, q) and q or average(at))
    end) or average)
    return function(at)
      local terms = ader.predict(polynomial(at), dt)
      return cell_of(m, mean(terms.products), function(j, side)
        local row = { ader.ends[side] }
        return mean(nodal.along(row, terms.q, j)), mean(nodal.along(row, terms.f[j], j))
      end)
    end
  end
end

---@class VolumeStep
---@field updated CellField the new averages
---@field cell CellField the traces, [axis][low, high]
---@field scaled CellField whether alpha_bound has acted on a cell
---@field face CellField[] by axis, the fluctuations from the low face of a cell

---@param m Model
---@param width number[] of a volume, by axis
---@param degree integer? of WENO; without one, MUSCL–Hancock
---@param order integer? in time
---@return fun(average: CellField, dt: number): fun(mark_of: CellField): VolumeStep
function volumes.new(m, width, degree, order)
  local scheme = degree and ader_weno(m, width, degree, order) or muscl(m, width)
  return function(average, dt)
    local function constant_cell(at)
      return linear_cell(m, equations.primitive(m, average(at)), {}, width)
    end
    local function scaled_field(unscaled)
      return grid.lazy(function(at)
        local own = unscaled(at)
        local theta = m.scheme ~= "dg" and scaling.of_volume(m, average(at), own) or 1
        if theta == 1 then return own end
        own = scaled_cell(m, own, constant_cell(at), theta)
        own.scaled = true
        return own
      end)
    end
    local usual, tvd = scaled_field(scheme(average, dt)), scaled_field(muscl(m, width)(average, dt))
    return function(mark_of)
      local function near(mark, at)
        local found = mark_of(at) == mark
        for j = 1, m.dim do
          for side = -1, 1, 2 do found = found or mark_of(grid.moved(at, j, side)) == mark end
        end
        return found
      end
      local function high_order(at) -- a cell at first order has tried TVD
        local tried = m.fallback_tvd and (near("tvd", at) or near("first order", at))
        return (tried and tvd or usual)(at)
      end
      local cell = grid.lazy(function(at)
        local own, constant = high_order(at), near("first order", at)
        for j = 1, m.dim do
          for side = 1, 2 do
            constant = constant or not equations.is_physical(m, own[j][side].mean)
          end
        end
        return constant and constant_cell(at) or own
      end)
      local face = nodal.list(m.dim, function(j)
        return grid.lazy(function(at)
          local left, right = cell(grid.moved(at, j, -1))[j][2], cell(at)[j][1]
          local last = math.floor(m.shape[j] * m.width[j] / width[j] + 0.5)
          if m.gravity and at[j] == 0 and m.sides[j][1] == "wall" then
            left = reflected(right, j)
          elseif m.gravity and at[j] == last and m.sides[j][2] == "wall" then
            right = reflected(left, j)
          end
          return equations.riemann(m, j, left, right)
        end)
      end)
      local updated = grid.lazy(function(at)
        local own = cell(at)
        local q = nodal.plus(average(at), -dt, own.products)
        for j = 1, m.dim do
          q = nodal.plus(q, -dt / width[j], nodal.blend({ 1, 1, 1, -1 }, {
            face[j](at)[2][1], face[j](grid.moved(at, j, 1))[1][1], own[j][2].f[1], own[j][1].f[1],
          }))
        end
        if equations.is_physical(m, q) or mark_of(at) ~= "first order" then return q end
        m.counts.resets = m.counts.resets + 1
        return equations.relaxed(m, average(at), q)
      end)
      local function scaled(at) return high_order(at).scaled end
      return { updated = updated, cell = cell, face = face, scaled = scaled }
    end
  end
end

return volumes
