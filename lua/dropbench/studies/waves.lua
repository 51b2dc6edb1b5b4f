-- Plane waves in a periodic box, for cases whose parameter `along` is "all" or the name of an axis.
local failure = require "dropbench.base.failure"
local util = require "dropbench.base.util"

local waves = { AXES = { "x", "y", "z" } }

---@param p table
---@return integer[] the axes on which the flow varies
function waves.axes(p)
  if p.along == "all" then return { table.unpack({ 1, 2, 3 }, 1, p.dim) } end
  local axis = util.index_of(waves.AXES, p.along)
  if axis > p.dim then failure.input("along=%s is not an axis with dim=%d", p.along, p.dim) end
  return { axis }
end

---@param p table
---@return integer[]? the mesh, with one cell on the other axes; nil if p.cells is given by axis
function waves.cells(p)
  local cells = { table.unpack({ 1, 1, 1 }, 1, p.dim) }
  for _, axis in ipairs(waves.axes(p)) do cells[axis] = p.cells end
  return type(p.cells) == "number" and cells or nil
end

---@param angle number
---@return number the same direction, between −π and π
function waves.wrapped(angle) return (angle + math.pi) % (2 * math.pi) - math.pi end

---The first Fourier coefficient of evenly spaced values.
---@param values number[]
---@return number modulus
---@return number angle
local function fundamental(values)
  local re, im = 0, 0
  for i, value in ipairs(values) do
    local angle = 2 * math.pi * i / #values
    re, im = re + value * math.cos(angle), im - value * math.sin(angle)
  end
  return math.sqrt(re ^ 2 + im ^ 2), math.atan(im, re)
end

---The computed wave over the exact one, along an axis on which the box holds one wavelength.
---@param run Run
---@param state State
---@param variable string
---@param axis integer
---@param through number[] a point of the line
---@return number gain
---@return number lag
function waves.gain_and_lag(run, state, variable, axis, through)
  local count, points = 4 * run.cells[axis], {}
  local lower, upper = run.domain.lower[axis], run.domain.upper[axis]
  for i = 1, count do
    points[i] = util.merged(through, { [axis] = lower + (i - 0.5) / count * (upper - lower) })
  end
  local size, angle = fundamental(state:sample(points, variable))
  local exact_size, exact_angle = fundamental(state:exact(points, variable))
  return size / exact_size, waves.wrapped(angle - exact_angle)
end

return waves
