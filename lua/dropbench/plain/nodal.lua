-- Polynomials on [0, 1] by their values at points, and boxes of states on which matrices act along
-- one axis. A matrix is a list of rows.
local matrix = require "dropbench.maths.matrix"
local util = require "dropbench.base.util"

local nodal = {}

---@alias Rows number[][]
---@alias Box table states, x fastest; its `shape` counts them along three axes

---@param count integer
---@param item fun(i: integer): any
---@return any[]
function nodal.list(count, item)
  local list = {}
  for i = 1, count do list[i] = item(i) end
  return list
end

---@param rows integer
---@param columns integer
---@param entry fun(row: integer, column: integer): number
---@return Rows
function nodal.matrix(rows, columns, entry)
  return matrix.new(columns, rows, function(column, row) return entry(row, column) end)
end

---The inverse; of a tall matrix, that of least squares.
---@param a Rows
---@return Rows
function nodal.inverse(a)
  local columns = matrix.new(#a, #a[1], function(i, j) return a[i][j] end)
  local solved = nodal.list(#a, function(k)
    return matrix.least_squares(columns, nodal.list(#a, function(i) return i == k and 1 or 0 end))
  end)
  return nodal.matrix(#a[1], #a, function(i, k) return solved[k][i] end)
end

---Gauss–Legendre's rule, by Newton's method.
---@param count integer
---@return number[] points
---@return number[] weights
function nodal.gauss(count)
  local points, weights = {}, {}
  for i = 1, count do
    local x, slope = -math.cos(math.pi * (i - 0.25) / (count + 0.5)), nil
    for _ = 1, 8 do
      local p, lower = 1, 0
      for k = 1, count do p, lower = ((2 * k - 1) * x * p - (k - 1) * lower) / k, p end
      slope = count * (x * p - lower) / (x * x - 1)
      x = x - p / slope
    end
    points[i], weights[i] = (1 + x) / 2, 1 / ((1 - x * x) * slope ^ 2)
  end
  return points, weights
end

---@param points number[]
---@param x number
---@return number[] the value at x of each Lagrange polynomial
function nodal.values(points, x)
  return nodal.list(#points, function(i)
    local value = 1
    for k, point in ipairs(points) do
      if k ~= i then value = value * (x - point) / (points[i] - point) end
    end
    return value
  end)
end

---@param points number[]
---@param from number
---@param to number
---@return number[] the mean of each Lagrange polynomial over an interval
function nodal.means(points, from, to)
  local at, weights = nodal.gauss(#points)
  return matrix.apply(util.map(at, function(x)
    return nodal.values(points, from + x * (to - from))
  end), weights)
end

---@param points number[]
---@return Rows the slope at each point of each Lagrange polynomial
function nodal.derivative(points)
  return nodal.matrix(#points, #points, function(i, l)
    local sum, product = 0, 1
    for k, point in ipairs(points) do
      if k ~= i then sum = sum + 1 / (points[i] - point) end
      local factor = k == i and 1 or points[i] - point
      if k ~= l then product = product * factor / (points[l] - point) end
    end
    return i == l and sum or product
  end)
end

---a + factor b, over the entries of a.
---@param a number[]
---@param factor number
---@param b number[]
---@return number[]
function nodal.plus(a, factor, b)
  local sum = { table.unpack(a) }
  for f = 1, #sum do sum[f] = sum[f] + factor * b[f] end
  return sum
end

---Σ_k weights[k] states[first + (k − 1) stride]
---@param weights number[]
---@param states number[][]
---@param first integer? 1 by default
---@param stride integer? 1 by default
---@return number[]
function nodal.blend(weights, states, first, stride)
  first, stride = first or 1, stride or 1
  local sum = { table.unpack(states[first]) }
  local length, weight = #sum, weights[1]
  for f = 1, length do sum[f] = weight * sum[f] end
  for k = 2, #weights do
    local state = states[first + (k - 1) * stride]
    weight = weights[k]
    for f = 1, length do sum[f] = sum[f] + weight * state[f] end
  end
  return sum
end

---@param shape integer[]
---@param item fun(at: integer[], index: integer): any `at` counts from 0
---@return Box
function nodal.box(shape, item)
  local box = { shape = shape }
  for k = 0, shape[3] - 1 do
    for j = 0, shape[2] - 1 do
      for i = 0, shape[1] - 1 do box[#box + 1] = item({ i, j, k }, #box + 1) end
    end
  end
  return box
end

---@param shape integer[]
---@return Box the indices of each entry
function nodal.places(shape) return nodal.box(shape, function(at) return at end) end

---@param shape integer[]
---@param at integer[]
---@return integer
function nodal.index(shape, at) return 1 + at[1] + shape[1] * (at[2] + shape[2] * at[3]) end

---@param at integer[]
---@param axis integer
---@param value integer
---@return integer[] a copy with one entry replaced
function nodal.with(at, axis, value)
  local copy = { at[1], at[2], at[3] }
  copy[axis] = value
  return copy
end

---@param dim integer
---@param count integer
---@return integer[] shape
function nodal.cube(dim, count) return { count, dim > 1 and count or 1, dim > 2 and count or 1 } end

---@param box Box
---@param transform fun(item: any, index: integer): any
---@return Box
function nodal.map(box, transform)
  local mapped = { shape = box.shape }
  for k = 1, #box do mapped[k] = transform(box[k], k) end
  return mapped
end

---@param rows Rows
---@param box Box
---@param axis integer
---@return Box
function nodal.along(rows, box, axis)
  local shape = box.shape
  local stride = axis == 1 and 1 or axis == 2 and shape[1] or shape[1] * shape[2]
  return nodal.box(nodal.with(shape, axis, #rows), function(at)
    return nodal.blend(rows[at[axis] + 1], box, nodal.index(shape, at) - at[axis] * stride, stride)
  end)
end

---The same along each axis on which the box has an entry for each column, up to `dim`.
---@param rows Rows
---@param box Box
---@param dim integer
---@return Box
function nodal.across(rows, box, dim)
  for axis = 1, dim do
    if box.shape[axis] == #rows[1] then box = nodal.along(rows, box, axis) end
  end
  return box
end

return nodal
